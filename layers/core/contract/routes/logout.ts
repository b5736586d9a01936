import * as v from 'valibot';
import { documented, optional } from '../input.ts';
import { OWN_PROOF, type Routes } from './route.ts';
import { refreshToken, sessionId } from './tokens.ts';

export const LOGOUT_ROUTES = {
  'POST /auth/logout': {
    id: 'logout',
    summary: "End this session, or all of the user's",
    description:
      'Send the refresh token if you have it, even a used one. An access token works too, even an expired one, but only while Baton still publishes the key that signed it.',
    needs: { ...OWN_PROOF, reads: ['access token', 'refresh cookie'] },
    throttle: 'other',
    body: v.object({
      refresh_token: optional(refreshToken),
      session_id: documented(
        optional(sessionId),
        'The session that you mean. Baton uses only tokens of that session, and leaves the cookies of any other in place. The id alone ends nothing.',
      ),
      scope: documented(optional(v.picklist(['this', 'all'], 'must be "this" or "all"')), {
        description:
          "`all` ends all of the user's sessions. It needs the session's current refresh token, or an unexpired access token of a live session.",
        default: 'this',
      }),
    }),
    replies: {
      204: {
        about:
          'The cookies are cleared. The reply is the same if you repeat it, or if Baton does not know the token.',
      },
    },
    errors: ['invalid_token', 'cross_site_request'],
  },
} satisfies Routes;
