import { isNamed, noPassword } from '../../accounts/account.ts';
import { attempt } from '../../accounts/guessing/attempt.ts';
import { passwordLimit } from '../../accounts/guessing/limits.ts';
import { provePassword, wrongPassword } from '../../accounts/prove-password.ts';
import { Refusal } from '../../contract/errors.ts';
import { normaliseUsername } from '../../contract/username.ts';
import { settings } from '../../platform/settings.ts';
import type { Caller } from '../signing-in.ts';
import { renewSignIn } from '../step-up/renew-sign-in.ts';
import { outsideCheck } from './check-outside.ts';

export interface TypedPassword {
  readonly password: string;
  /** As it was typed. Only an authenticator needs it, since Baton does not know its users' names. */
  readonly username?: string;
}

async function proveToAuthenticator(arn: string, caller: Caller, typed: TypedPassword): Promise<void> {
  const { session, account, ip } = caller;
  const { password, username: typedUsername = account?.username } = typed;
  if (typedUsername === undefined)
    throw new Refusal('invalid_request', 'username is required for this user.');
  const username = normaliseUsername(typedUsername);
  const { name, unfoldedName, isNameOf, lookUp, judge } = outsideCheck(arn, {
    username,
    typedUsername,
    password,
    ip,
  });
  // A session gives an allowance of guesses only at its own user's name.
  const findSession = async () => ((await isNameOf(session.userHash)) ? session.sessionId : undefined);
  const limit = await passwordLimit({ name, unfoldedName, ip, findSession });
  const isRight = await attempt(
    limit,
    async (found) => (await judge(found))?.userId === session.userId,
    lookUp,
  );
  if (!isRight) throw wrongPassword();
}

export async function reauthenticateByPassword(caller: Caller, typed: TypedPassword): Promise<void> {
  const { session, account, ip } = caller;
  const { authenticatorArn } = settings();
  if (isNamed(account) && account.passwordHash) {
    await provePassword(session, account, { currentPassword: typed.password, ip });
  } else if (authenticatorArn) {
    await proveToAuthenticator(authenticatorArn, caller, typed);
  } else {
    throw noPassword();
  }
  await renewSignIn(caller, { method: 'password' });
}
