// The service that the operations run on, and the people whom they begin with. Each begins on an empty table.
import { verifyPassword } from '../../../layers/core/accounts/password-hash.ts';
import { withEmail } from '../../support/mail.ts';
import { PASSWORD } from '../../support/password.ts';
import { useSignInService } from '../../support/sign-in-steps.ts';
import { accountsIn, sessionIn } from './stored.ts';

const signInByCode = { signUp: true };

export const SETTINGS = {
  links: withEmail({ signInByCode }),
  'email.required': withEmail({ required: true }),
  codes: withEmail({ required: true, verifyByCode: true, signInByCode }),
  'an authenticator': { authenticatorArn: 'arn:aws:lambda:us-east-1:000000000000:function:directory' },
};

export const steps = useSignInService({
  ...SETTINGS.links,
  eventBusArn: 'arn:aws:events:us-east-1:000000000000:event-bus/audit',
});
export const { service } = steps;

export const EMAIL = 'ann@example.com';
export const NEW_EMAIL = 'ann@example.org';
export const IDENTITY = { sub: 'ann-at-work', email: EMAIL, email_verified: true };

/** A request that comes from one address each time, so that what a failed try has counted is held against the next. */
export const sending = (route, body, session?, more?) => () =>
  steps.send(route, body, { ip: '203.0.113.7', token: session?.access_token, ...more });

export const acting = (action, input) => () => service.admin(action, input);

/** Ann has a password, a verified address and two sessions. */
export async function ann(username = 'ann') {
  const { userId } = (await service.admin('createUser', { username, password: PASSWORD })).user;
  await service.admin('setEmail', { userId, email: EMAIL, verified: true });
  return { userId, own: await logIn(username), other: await logIn(username) };
}

/** She also has a passkey and a provider, and a session by each. */
export async function annWithWaysIn() {
  const user = await ann();
  const { passkey, id: passkeyId } = await steps.addPasskey(user.own);
  await steps.link(user.own, IDENTITY);
  const byPasskey = (await steps.usePasskey(passkey)).body;
  return { ...user, passkeyId, byPasskey, byProvider: (await steps.useProvider(IDENTITY)).body };
}

const logIn = async (username) => (await steps.logIn(username)).body;

export const hasPassword = (password) => ({
  'the password is the one that was given': ({ items }) =>
    verifyPassword(password, accountsIn(items)[0].passwordHash),
});

export const nothingIsLeft = (userId, session) => ({
  'nothing names her': ({ items }) => !new RegExp(`${userId}|"ann\\\\?["@]`).test(JSON.stringify(items)),
  'only tombstones are left in her partition': ({ items }) =>
    items.every(({ pk, ended }) => pk !== sessionIn(items, session).pk || ended),
});
