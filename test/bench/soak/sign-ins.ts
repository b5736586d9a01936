// Every way to sign in, on the real clients. Each user keeps to one.

import { URI } from 'otpauth';
import { createEmailClient } from '../../../client/email/index.ts';
import { createPasskeyClient } from '../../../client/passkeys/index.ts';
import { createProviderClient } from '../../../client/providers/index.ts';
import { createTotpClient } from '../../../client/totp/index.ts';
import { softPasskey } from '../../../tools/cli/check/soft-passkey.ts';
import { codeIn, EMAIL } from '../../support/mail.ts';
import { PASSWORD } from '../../support/password.ts';

const APP = 'com.example.app://callback';
const RP_ID = 'example.com';
const CODE_STEP_MS = 30_000;

export const SIGN_IN_PROPS = {
  email: { ...EMAIL, verifyBy: 'code', signInByCode: true },
  totp: true,
  passkeys: { rpId: RP_ID },
  providers: { work: {} },
  allowedOrigins: [APP],
  // All users share one IP address here.
  guessLimits: { mailPerAddress: 1000 },
};

const withPassword = (_world, { username }, { auth }) => auth.login({ username, password: PASSWORD });

const passkeysOf = ({ passkey }, { options }) =>
  createPasskeyClient({
    ...options,
    authenticator: {
      create: async (asked) => passkey.create(asked),
      get: async (asked) => passkey.get(asked),
    },
  });

/** Goes to the runner's provider as a phone's browser would. A fault may stop it on the way. */
async function visitProvider(world, { username }, { options }, action) {
  const providers = createProviderClient(options);
  const visit = (url, headers) => world.send(new Request(url, { headers, redirect: 'manual' }));
  let reply = await visit(await providers.start(action, 'work', { returnTo: APP }), {});
  const target = () => reply.headers.get('location');
  if (target() && !target().startsWith(APP)) {
    const cookie = reply.headers.getSetCookie()[0].split(';')[0];
    const form = { method: 'POST', body: new URLSearchParams({ email: username }), redirect: 'manual' };
    reply = await visit((await fetch(target(), form)).headers.get('location'), { cookie });
  }
  if (target()) await providers.finish(target());
}

function nextCode(world, user) {
  user.gaveCodeAt = world.now();
  return user.app.generate({ timestamp: user.gaveCodeAt });
}

/** `enrol` gets a device that has signed in by password. A `logIn` that gives up leaves its device signed out. */
export const WAYS = {
  password: { amr: 'pwd', logIn: withPassword },

  passkey: {
    amr: 'pop,mfa',
    enrol(_world, user, device) {
      user.passkey = softPasskey({ rpId: RP_ID, origin: `https://${RP_ID}` });
      return passkeysOf(user, device).add();
    },
    logIn: (_world, user, device) => passkeysOf(user, device).login(),
  },

  provider: {
    amr: 'fed',
    enrol: (world, user, device) => visitProvider(world, user, device, 'link'),
    logIn: (world, user, device) => visitProvider(world, user, device, 'login'),
  },

  'mailed code': {
    amr: 'email',
    async logIn(world, user, { options }) {
      const email = createEmailClient(options);
      const { codeToken } = await email.requestLoginCode({ email: user.username });
      const code = (await world.baton.mail(user.username)).map(codeIn).findLast(Boolean);
      // A fault may have held the message up.
      if (!code || code === user.mailedCode) return;
      user.mailedCode = code;
      await email.loginWithCode({ codeToken, code });
    },
  },

  'password and one-time code': {
    amr: 'pwd,otp,mfa',
    async enrol(world, user, { options }) {
      const totp = createTotpClient(options);
      user.app = URI.parse((await totp.enrol({ currentPassword: PASSWORD })).otpauth_uri);
      await totp.confirm({ code: nextCode(world, user) });
    },
    async logIn(world, user, device) {
      // Each code works once.
      if (world.now() < user.gaveCodeAt + CODE_STEP_MS) return;
      await withPassword(world, user, device).catch((error) => {
        if (error.code !== 'mfa_required') throw error;
        return createTotpClient(device.options).login({
          mfaToken: error.mfaToken,
          code: nextCode(world, user),
        });
      });
    },
  },
};
