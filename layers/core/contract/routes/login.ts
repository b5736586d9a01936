import * as v from 'valibot';
import { newUsernameSchema, usernameSchema } from '../fields.ts';
import { type Routes, SIGNING_IN } from './route.ts';
import { codeToken, sessionFields, signupProfileFields, typedPassword } from './signing-in.ts';
import { TOKENS } from './tokens.ts';

export const LOGIN_ROUTES = {
  'POST /auth/signup': {
    id: 'signup',
    summary: 'Create an account and sign in',
    description:
      'A `name` that is not a string, and a `locale` that is no language tag, are ignored. A 401 means that the account was made, but that its sessions were ended or it was banned before this one began.',
    needs: SIGNING_IN,
    throttle: 'login',
    onlyWith: 'selfSignUp',
    body: v.object({
      username: newUsernameSchema,
      password: typedPassword,
      ...signupProfileFields,
      ...sessionFields.entries,
    }),
    replies: {
      201: TOKENS,
      202: {
        about:
          "This is the only success with `email.required` or `email.verifyBy: 'code'`, and is the same for a new email address and a taken one. Under `verifyBy: 'code'` it has a `code_token`, and no account exists until [the code](#mailed-codes) is given.",
        body: v.strictObject({
          status: v.literal('verification_required'),
          code_token: v.optional(codeToken),
        }),
      },
    },
    errors: ['weak_password', 'sign_in_expired', 'user_disabled', 'sign_in_refused', 'username_taken'],
  },

  'POST /auth/login': {
    id: 'login',
    summary: 'Sign in with a password',
    description:
      'An unknown name, a wrong password, a banned user and a signup that is not verified all get the same `invalid_credentials`. After `mfa_required`, go on at `POST /auth/login/totp`. A login that sets cookies ends the session whose cookies it replaces.',
    needs: SIGNING_IN,
    throttle: 'login',
    body: v.object({ username: usernameSchema, password: typedPassword, ...sessionFields.entries }),
    replies: { 200: TOKENS },
    errors: ['invalid_credentials', 'mfa_required', 'sign_in_expired', 'sign_in_refused'],
  },
} satisfies Routes;
