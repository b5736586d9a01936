import { COOKIES } from '../../contract/cookie-names.ts';
import { labelsIn } from '../../contract/jar.ts';
import { isSessionId } from '../../sessions/session.ts';
import { decodeRefreshTokens } from '../../tokens/refresh-token.ts';
import { labelCookieName } from './cookies.ts';
import { json, type Reply } from './reply.ts';
import { cookiesNamed, type HttpEvent, jarOf } from './request.ts';

/** Which sessions the cookies name, live or not. The label speaks for an access cookie that landed late. */
export function describeCookies(event: HttpEvent): Reply {
  const named = [
    ...decodeRefreshTokens(cookiesNamed(event, COOKIES.refresh)),
    ...labelsIn(jarOf(event), [labelCookieName()]),
  ];
  return json(200, {
    session_ids: [...new Set(named.map(({ sessionId }) => sessionId))].filter(isSessionId),
  });
}
