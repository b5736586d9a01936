import * as v from 'valibot';
import { usernameSchema } from '../fields.ts';
import { documented, optional, text } from '../input.ts';
import type { Routes } from './route.ts';
import { context, passkey, providerName, REAUTHENTICATED, typedPassword } from './signing-in.ts';

const methods = v.strictObject({
  username: documented(v.nullable(text), 'It is null if the user has no account in Baton.'),
  password: v.boolean(),
  email_code: documented(
    v.optional(v.boolean()),
    'Whether the account can sign in or reauthenticate by a mailed code. It comes only with `email.signInByCode`.',
  ),
  totp: v.nullable(
    v.strictObject({
      enabled: v.boolean(),
      recovery_codes_left: v.pipe(v.number(), v.integer(), v.minValue(0)),
    }),
  ),
  passkeys: v.nullable(v.array(passkey)),
  providers: documented(
    v.nullable(v.array(v.strictObject({ name: providerName, linked: v.boolean(), email: v.nullable(text) }))),
    "Each of the service's providers, linked or not.",
  ),
});

export const STEP_UP_ROUTES = {
  'GET /auth/methods': {
    id: 'listMethods',
    summary: "List the user's ways to sign in",
    needs: 'account',
    throttle: 'other',
    replies: {
      200: {
        about: '`totp` and `passkeys` are null if their setting is off.',
        body: documented(methods, { title: 'Methods' }),
      },
    },
  },

  'POST /auth/reauthenticate': {
    id: 'reauthenticate',
    summary: 'Prove the password again, within this session',
    description: 'After `mfa_required`, go on at `POST /auth/reauthenticate/totp`.',
    needs: 'account',
    throttle: 'login',
    body: v.object({
      username: documented(
        optional(usernameSchema),
        'Only the user of an `authenticator` function sends it.',
      ),
      password: typedPassword,
      context,
    }),
    replies: { 204: REAUTHENTICATED },
    errors: [
      'no_password',
      'invalid_credentials',
      'mfa_required',
      'sign_in_expired',
      'insufficient_user_authentication',
      'sign_in_refused',
    ],
  },
} satisfies Routes;
