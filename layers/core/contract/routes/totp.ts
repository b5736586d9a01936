import * as v from 'valibot';
import { passwordSchema } from '../fields.ts';
import { documented, optional, text } from '../input.ts';
import { type Routes, SIGNING_IN } from './route.ts';
import { context, mfaToken, REAUTHENTICATED, typedCode } from './signing-in.ts';
import { deviceToken, TOKENS } from './tokens.ts';

const code = documented(typedCode, {
  title: 'Code',
  description:
    'Six digits from the authenticator app. A sign-in or a reauthentication also takes a recovery code.',
});

const recoveryCodes = documented(
  v.strictObject({
    recovery_codes: documented(
      v.pipe(v.array(v.pipe(text, v.regex(/^\w{6}(-\w{6}){3}$/))), v.length(10)),
      "Each works once, in place of a code. Baton can't show them again.",
    ),
  }),
  { title: 'RecoveryCodes' },
);

export const TOTP_ROUTES = {
  'POST /auth/login/totp': {
    id: 'loginWithCode',
    summary: 'Finish a sign-in with a code or a recovery code',
    description:
      'The session gets the `transport`, `remember`, `device_name` and `context` of the first request.',
    needs: SIGNING_IN,
    throttle: 'login',
    body: v.object({ mfa_token: mfaToken, code, device_token: v.optional(deviceToken) }),
    replies: { 200: TOKENS },
    errors: ['invalid_credentials', 'sign_in_expired', 'user_disabled', 'sign_in_refused'],
  },

  'POST /auth/reauthenticate/totp': {
    id: 'reauthenticateWithCode',
    summary: 'Finish a reauthentication with a code or a recovery code',
    needs: 'account',
    throttle: 'login',
    body: v.object({ mfa_token: mfaToken, code, context }),
    replies: { 204: REAUTHENTICATED },
    errors: ['invalid_credentials', 'sign_in_expired', 'insufficient_user_authentication', 'sign_in_refused'],
  },

  'POST /auth/totp': {
    id: 'enrolTotp',
    summary: 'Begin to set up an authenticator app',
    description:
      'This also needs a recent sign-in if codes are already on, or if Baton keeps no password for the user, who then sends none.',
    needs: 'account',
    throttle: 'login',
    body: v.object({ current_password: optional(passwordSchema) }),
    replies: {
      200: {
        about: 'Nothing changes until the user confirms, within 15 minutes and in this session.',
        body: v.strictObject({
          otpauth_uri: documented(text, {
            description: 'It holds the secret. Show it as a QR code.',
            pattern: '^otpauth://totp/',
          }),
        }),
      },
    },
    errors: [
      'no_password',
      'invalid_credentials',
      'sign_in_expired',
      'insufficient_user_authentication',
      'email_unverified',
    ],
  },

  'POST /auth/totp/confirm': {
    id: 'confirmTotp',
    summary: 'Turn one-time codes on with a first code',
    description:
      "If the reply is lost, repeat the request from the same session, with a right code and within the 15 minutes. It gives the same recovery codes. An account's sessions may together confirm five times in 30 minutes.",
    needs: 'account',
    throttle: 'login',
    body: v.object({ code }),
    replies: {
      200: {
        about:
          "Codes are on, and the user's other sessions have ended. Refresh to get a token with the new `amr`.",
        body: recoveryCodes,
      },
    },
    errors: [
      'invalid_credentials',
      'sign_in_expired',
      'insufficient_user_authentication',
      'email_unverified',
    ],
  },

  'POST /auth/totp/recovery-codes': {
    id: 'replaceRecoveryCodes',
    summary: 'Replace the recovery codes',
    needs: 'recent sign-in',
    throttle: 'other',
    replies: { 200: { about: 'These take the place of the earlier codes.', body: recoveryCodes } },
    errors: ['method_not_found'],
  },

  'DELETE /auth/totp': {
    id: 'turnOffTotp',
    summary: 'Turn one-time codes off',
    needs: 'recent sign-in',
    throttle: 'other',
    replies: { 204: { about: 'Codes are off, and the recovery codes are gone.' } },
  },
} satisfies Routes;
