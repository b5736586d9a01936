import * as v from 'valibot';
import { passwordSchema } from '../fields.ts';
import { documented, text } from '../input.ts';
import { localeSchema, nameSchema, pictureSchema, profileChangeFields } from '../profile.ts';
import type { Routes } from './route.ts';
import { sessionId, time, userId } from './tokens.ts';

const deviceSession = documented(
  v.strictObject({
    session_id: sessionId,
    current: documented(v.boolean(), "Whether this is the caller's session."),
    created_at: time,
    last_refreshed_at: time,
    expires_at: documented(time, 'When the session ends unless it is refreshed.'),
    device_name: v.nullable(text),
    user_agent: v.nullable(text),
    ip: v.nullable(text),
  }),
  { title: 'DeviceSession' },
);

const account = documented(
  v.strictObject({
    user_id: userId,
    username: v.nullable(text),
    email: v.nullable(text),
    email_verified: v.boolean(),
    name: v.nullable(nameSchema),
    picture: v.nullable(pictureSchema),
    locale: v.nullable(localeSchema),
  }),
  { title: 'Account' },
);

export const ACCOUNT_ROUTES = {
  'GET /auth/session': {
    id: 'getSession',
    summary: 'Say who is signed in',
    needs: 'session',
    throttle: 'other',
    replies: {
      200: {
        about: "This is the caller's session.",
        body: v.strictObject({
          user_id: userId,
          session_id: sessionId,
          claims: documented(
            v.looseObject({}),
            "The user's own claims, as the access token carries them. With step-up, they include `auth_time` and `amr`.",
          ),
        }),
      },
    },
  },

  'GET /auth/account': {
    id: 'getAccount',
    summary: "Get the user's account and profile",
    needs: 'account',
    throttle: 'other',
    givesWay: true,
    replies: {
      200: {
        about:
          "This is the caller's account. What it lacks is null, as is the `username` of an id from your own system.",
        body: account,
      },
    },
  },

  'PATCH /auth/account': {
    id: 'updateAccount',
    summary: "Change the user's name or locale",
    description:
      'A field that is left out stays as it is, and null or a blank removes it. Any other field is refused. No session ends.',
    needs: 'account',
    throttle: 'other',
    givesWay: true,
    body: v.strictObject({ name: profileChangeFields.name, locale: profileChangeFields.locale }),
    replies: { 200: { about: 'This is the account after the change.', body: account } },
  },

  'DELETE /auth/account': {
    id: 'deleteAccount',
    summary: "Delete the user's account",
    description:
      'After a 503 or a lost reply, repeat it at once. If that gets `invalid_token`, refresh: the `reason` is `account_deleted` if the account is gone. With cookies, log out afterwards to clear them.',
    needs: 'recent sign-in',
    throttle: 'other',
    onlyWith: 'selfDelete',
    replies: { 204: { about: 'The account is erased, and all its sessions have ended.' } },
  },

  'GET /auth/sessions': {
    id: 'listSessions',
    summary: "List the user's devices",
    needs: 'session',
    throttle: 'other',
    replies: {
      200: {
        about: 'These are the live sessions.',
        body: v.strictObject({ sessions: v.array(deviceSession) }),
      },
    },
  },

  'DELETE /auth/sessions': {
    id: 'endOtherSessions',
    summary: 'Sign out every other device',
    needs: 'session',
    throttle: 'other',
    replies: { 204: { about: "Only the caller's session is left." } },
  },

  'DELETE /auth/sessions/{id}': {
    id: 'endSession',
    summary: "Sign out one of the user's devices",
    needs: 'session',
    throttle: 'other',
    path: v.object({ id: sessionId }),
    replies: { 204: { about: 'The session has ended.' } },
    errors: ['session_not_found'],
  },

  'POST /auth/password': {
    id: 'changePassword',
    summary: 'Change the password and sign out every other device',
    description: "An account's sessions may together do this five times in 30 minutes.",
    needs: 'account',
    throttle: 'login',
    body: v.object({ current_password: passwordSchema, new_password: passwordSchema }),
    replies: { 204: { about: 'The password has changed, and the caller stays signed in.' } },
    errors: ['weak_password', 'no_password', 'invalid_credentials'],
  },
} satisfies Routes;
