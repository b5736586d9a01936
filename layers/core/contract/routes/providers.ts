import * as v from 'valibot';
import { documented, optional, text } from '../input.ts';
import { NO_TOKEN_YET, type Routes, SIGNING_IN } from './route.ts';
import { context, providerName, REAUTHENTICATED, sessionFields } from './signing-in.ts';
import { TOKENS } from './tokens.ts';

const path = v.object({ name: providerName });

const yesOrNo = documented(
  v.pipe(
    v.picklist(['true', 'false'], 'must be true or false'),
    v.transform((word) => word === 'true'),
  ),
  { type: 'boolean', enum: undefined },
);

export const startQuery = v.object({
  return_to: documented(optional(text), {
    description:
      "Where the flow ends: a path, or a URL on `publicUrl` or on one of `allowedOrigins`. An app's own scheme needs `code_challenge`, and so does a service without the `cookie` transport.",
    default: '/',
  }),
  code_challenge: documented(
    optional(v.pipe(text, v.regex(/^[\w-]{43}$/, 'must be a SHA-256 in base64url, with no padding'))),
    'An S256 challenge of PKCE (RFC 7636). The flow then ends with a code and not a session. Use it for phone apps, `bearer`, `hybrid`, linking and reauthentication.',
  ),
  code_challenge_method: optional(v.literal('S256', 'must be S256')),
  fresh: documented(
    optional(yesOrNo),
    'With `true`, the provider is asked to authenticate the person again. Baton also asks for that when a flow with a `code_challenge` did not begin on one of your own pages.',
  ),
  remember: documented(optional(yesOrNo), 'It works as for a login.'),
  context: documented(
    optional(v.pipe(text, v.parseJson(undefined, 'must be JSON'))),
    'JSON text, which works as for a login.',
  ),
});

const providersAnswer = v.object({
  state: v.optional(text),
  code: v.optional(text),
  error: v.optional(text),
});

const handOver = {
  code: documented(text, {
    title: 'ProviderCode',
    description: "The `baton_code` with which a provider's flow ended. It lasts five minutes and works once.",
  }),
  code_verifier: documented(
    v.pipe(text, v.regex(/^[\w.~-]{43,128}$/, 'must be 43 to 128 characters, as RFC 7636 says')),
    { title: 'CodeVerifier', description: "The secret whose hash was the flow's `code_challenge`." },
  ),
};

export const PROVIDER_ROUTES = {
  'GET /auth/providers': {
    id: 'listProviders',
    summary: 'List the providers',
    needs: NO_TOKEN_YET,
    throttle: 'other',
    replies: {
      200: {
        about: 'Each provider comes with the redirect URI to register there.',
        body: v.strictObject({
          providers: v.array(v.strictObject({ name: providerName, redirect_uri: v.pipe(text, v.url()) })),
        }),
      },
    },
  },

  'GET /auth/providers/{name}': {
    id: 'startProviderFlow',
    summary: 'Send the browser to a provider',
    description: "Navigate to it, and don't fetch it.",
    needs: NO_TOKEN_YET,
    // Each start may wait for the provider, and brings a callback.
    throttle: 'login',
    path,
    query: startQuery,
    replies: {
      303: {
        about:
          'It leads to the provider, or back to `return_to` with a `baton_error` if the flow could not start.',
        cookies: 'A cookie `__Host-baton-flow-…`, which ties the flow to this browser for 15 minutes.',
      },
    },
    errors: ['method_not_found'],
  },

  'GET /auth/providers/{name}/callback': {
    id: 'finishProviderFlow',
    summary: 'Take the browser back from a provider',
    description: `Only the provider sends the browser here. If Baton does not know the \`state\`, it has nowhere to return to, and answers \`sign_in_expired\`. Otherwise the browser arrives at \`return_to\` in one of four ways:

| The URL has | Meaning |
|---|---|
| Nothing added | The user is signed in, with the \`cookie\` transport |
| \`?baton_code=…\` | The flow had a \`code_challenge\`. Send this as \`code\`, with the verifier, to one of the three routes that take it |
| \`?baton_error=mfa_required#mfa_token=…\` | Finish at \`POST /auth/login/totp\` |
| \`?baton_error=…\` | The flow failed. The value is \`access_denied\`, \`provider_unavailable\` or another of the [error codes](errors.md) |`,
    needs: NO_TOKEN_YET,
    throttle: 'login',
    path,
    query: providersAnswer,
    replies: {
      303: {
        about:
          'It leads to `return_to`, whether or not the sign-in succeeded. If the provider refused the scope `profile`, it first leads there once more.',
        cookies: "The session's cookies, if one began.",
      },
    },
    errors: ['sign_in_expired', 'method_not_found'],
  },

  'POST /auth/providers/{name}/callback': {
    id: 'relayProviderForm',
    summary: "Take a provider's form post",
    description:
      'Apple posts its answer across sites, where browsers send no `Lax` cookie. They do send it with the `GET` that follows.',
    needs: NO_TOKEN_YET,
    throttle: 'login',
    path,
    form: v.object({
      ...providersAnswer.entries,
      user: documented(
        v.optional(text),
        "Apple's JSON about a new user, of which Baton reads only the name.",
      ),
    }),
    replies: { 303: { about: 'It leads to the same path, with the fields in the query.' } },
    errors: ['invalid_request', 'method_not_found'],
  },

  'POST /auth/login/provider': {
    id: 'loginWithProvider',
    summary: "Sign in with a flow's code",
    description:
      'The reply has `created: true` if this sign-in made the account. It gives no `device_token`.',
    needs: SIGNING_IN,
    throttle: 'login',
    body: v.object({ ...sessionFields.entries, ...handOver }),
    replies: { 200: TOKENS },
    errors: [
      'no_account',
      'mfa_required',
      'sign_in_expired',
      'user_disabled',
      'sign_in_refused',
      'email_unverified',
      'identity_not_linked',
      'email_taken',
      'provider_unavailable',
    ],
  },

  'POST /auth/reauthenticate/provider': {
    id: 'reauthenticateWithProvider',
    summary: 'Prove a linked identity again, within this session',
    description:
      'Start the flow with `fresh=true`. `insufficient_user_authentication` means that the provider did not authenticate the person again. After `mfa_required`, go on at `POST /auth/reauthenticate/totp`.',
    needs: 'account',
    throttle: 'login',
    body: v.object({ ...handOver, context }),
    replies: { 204: REAUTHENTICATED },
    errors: [
      'invalid_credentials',
      'mfa_required',
      'sign_in_expired',
      'insufficient_user_authentication',
      'sign_in_refused',
    ],
  },

  'POST /auth/providers/{name}/link': {
    id: 'linkProvider',
    summary: "Link an identity to the user's account",
    description:
      'This needs a recent sign-in. Baton checks that once it knows that the account may gain an identity, and before it uses up the code.',
    needs: 'account',
    throttle: 'login',
    path,
    body: v.object(handOver),
    replies: { 204: { about: 'The identity is linked.' } },
    errors: [
      'no_account',
      'invalid_credentials',
      'sign_in_expired',
      'insufficient_user_authentication',
      'email_unverified',
      'method_not_found',
      'identity_taken',
    ],
  },

  'DELETE /auth/providers/{name}/link': {
    id: 'unlinkProvider',
    summary: 'Unlink a provider',
    needs: 'recent sign-in',
    throttle: 'other',
    path,
    replies: { 204: { about: 'The link is gone, and the other sessions that began with it have ended.' } },
    errors: ['method_not_found', 'last_method'],
  },
} satisfies Routes;
