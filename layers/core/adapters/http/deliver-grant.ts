import type { StartedSession } from '../../contract/admin.ts';
import type { Grant } from '../../sessions/grant.ts';
import { expiryOf } from '../../sessions/session.ts';
import { accessCookie, refreshCookie } from './cookies.ts';
import { json, type Reply } from './reply.ts';

/** Puts each token where the session's transport says, and nowhere else. */
export function deliverGrant({ session, accessToken, refreshToken }: Grant): StartedSession {
  const { jwt, expiresIn } = accessToken;
  const common = { user_id: session.userId, session_id: session.sessionId, expires_in: expiresIn };
  const inBody = { ...common, access_token: jwt, token_type: 'Bearer' } as const;
  if (session.transport === 'bearer') return { ...inBody, refresh_token: refreshToken, cookies: [] };

  const secondsLeft = Math.ceil((expiryOf(session) - Date.now()) / 1000);
  const cookies = refreshToken ? [refreshCookie(refreshToken, secondsLeft)] : [];
  if (session.transport === 'hybrid') return { ...inBody, cookies };
  return { ...common, cookies: [accessCookie(jwt, expiresIn), ...cookies] };
}

export function grantReply(statusCode: number, grant: Grant): Reply {
  const { cookies, ...body } = deliverGrant(grant);
  return { ...json(statusCode, body), cookies };
}
