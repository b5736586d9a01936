import { clearedCookies } from '../../layers/core/adapters/http/cookies.ts';
import { grantReply } from '../../layers/core/adapters/http/deliver-grant.ts';
import { httpHandler } from '../../layers/core/adapters/http/handler.ts';
import { readRefreshRequest } from '../../layers/core/adapters/http/refresh-request.ts';
import { refusalReply } from '../../layers/core/adapters/http/reply.ts';
import { Refusal } from '../../layers/core/contract/errors.ts';
import { refreshSession } from '../../layers/core/sessions/refresh-session.ts';

export const handler = httpHandler({
  'POST /auth/refresh': async (event) => {
    const request = readRefreshRequest(event);
    try {
      return grantReply(200, await refreshSession(request));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const reply = refusalReply(error);
      // Stock OAuth clients expect 400 (RFC 6749, 5.2).
      if (request.isOAuthForm) return { ...reply, statusCode: 400 };
      // With no cookie in the request there is none to clear, and a login may have set one since.
      const spentCookie = request.viaCookie && request.presented.length > 0;
      return spentCookie ? { ...reply, cookies: clearedCookies() } : reply;
    }
  },
});
