import { openHandler } from '../../layers/core/adapters/http/handler.ts';
import {
  describeCookies,
  keyCookieReply,
  refreshedReply,
  refusedRefreshReply,
} from '../../layers/core/adapters/http/refresh-reply.ts';
import { readRefreshRequest } from '../../layers/core/adapters/http/refresh-request.ts';
import { Refusal } from '../../layers/core/contract/errors.ts';
import { REFRESH_ROUTES } from '../../layers/core/contract/routes/refresh.ts';
import { refreshSession } from '../../layers/core/sessions/refresh-session.ts';

export const handler = openHandler(REFRESH_ROUTES, {
  'POST /auth/refresh': async ({ event, body, ip }) => {
    const request = readRefreshRequest(event, body, ip);
    try {
      return keyCookieReply(request) ?? refreshedReply(await refreshSession(request), request);
    } catch (error) {
      if (error instanceof Refusal) return refusedRefreshReply(error, request);
      throw error;
    }
  },

  'GET /auth/cookies': async ({ event }) => describeCookies(event),
});
