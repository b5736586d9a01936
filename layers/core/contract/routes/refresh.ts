import * as v from 'valibot';
import { documented, flag, optional, text } from '../input.ts';
import { OWN_PROOF, type Routes } from './route.ts';
import { refreshToken, sessionId, TOKENS } from './tokens.ts';

export const refreshBody = v.object({
  refresh_token: optional(refreshToken),
  key_cookie: documented(
    optional(v.picklist(['required', 'if_shared'], 'must be "required" or "if_shared"')),
    'It asks for the 202 if the cookies hold no retry key for their token: always, or only if other apps may share the cookies. The client sets it for you.',
  ),
  access_cookie: documented(
    flag,
    'It asks for the access token of a `hybrid` session as a cookie, and not in the body.',
  ),
  after_refusal: documented(
    flag,
    "It says that an API has just refused the access token. Once the refresh token has proved good, Baton reads its signing keys again, so that it does not sign with one that has just been revoked. If it can't read them within two seconds, it signs with the key that it has, and answers with a `retry_for` of 2. Leave it out of other refreshes, because it costs a call to Secrets Manager.",
  ),
});

export const REFRESH_ROUTES = {
  'POST /auth/refresh': {
    id: 'refresh',
    summary: 'Trade the refresh token for new tokens',
    description: `Send the refresh cookie or \`refresh_token\`. A refresh normally uses that token up. If you send it again within \`refreshGrace\`, or at any time with the same retry key, you get the same successor. [Any other replay ends the session](../internals/refresh.md). A 401 clears the cookies if the token came as one.

After an [emergency revocation of the keys](../operate/runbook.md#a-signing-key-has-leaked) within the last 20 seconds, the reply to a refresh with \`after_refusal\` has \`retry_for\`. Until that time is up, repeat a refused request with no further refresh, as [the rules for clients](../guides/write-a-client.md#the-rules) say.

For standard OAuth clients, the route also takes the form of RFC 6749, section 6. When Baton refuses a request in that form, the status is 400 instead of 401.`,
    needs: { ...OWN_PROOF, reads: ['refresh cookie'] },
    throttle: 'refresh',
    headers: v.object({
      'Idempotency-Key': v.optional(
        documented(text, {
          description:
            'The retry key, with which you can safely repeat a refresh whose reply was lost. Make a random one for each refresh token and save it before you send it. Keep it until a refresh succeeds or `invalid_grant` arrives.',
          minLength: 16,
          maxLength: 128,
        }),
      ),
    }),
    body: refreshBody,
    form: v.object({ grant_type: v.literal('refresh_token'), refresh_token: refreshToken }),
    replies: {
      200: TOKENS,
      202: {
        about: 'Baton has set a retry key as a cookie, and left the token unused. Send the request again.',
        body: v.strictObject({ key_cookie: v.literal('set') }),
      },
    },
    errors: ['unsupported_grant_type', 'invalid_grant', 'cross_site_request'],
  },

  'GET /auth/cookies': {
    id: 'describeCookies',
    summary: 'Say which session the cookies name',
    description:
      "This is for script that can't see Baton's cookies. It reads no table, so the session may have ended.",
    needs: { ...OWN_PROOF, reads: ['refresh cookie'] },
    throttle: 'refresh',
    replies: {
      200: {
        about: 'There is usually one id, or none if there are no cookies.',
        body: v.strictObject({ session_ids: v.array(sessionId) }),
      },
    },
  },
} satisfies Routes;
