import type { StartedSession } from '../../contract/admin.ts';
import { COOKIES } from '../../contract/cookie-names.ts';
import { tagOf } from '../../contract/jar.ts';
import type { Transport } from '../../contract/settings.ts';
import type { Grant } from '../../sessions/grant.ts';
import type { Refreshed } from '../../sessions/refresh-session.ts';
import { expiryOf } from '../../sessions/session.ts';
import { accessCookieName, clearedCookie, labelCookie, setCookie } from './cookies.ts';

function cookiesOf({ session, accessToken, refreshToken, held }: Refreshed, transport: Transport): string[] {
  const isTemporary = session.remember === false;
  const lasting = (seconds: number): number | undefined => (isTemporary ? undefined : seconds);
  const sessionSeconds = lasting(Math.ceil((expiryOf(session) - Date.now()) / 1000));
  const tokens = [
    ...(transport === 'cookie'
      ? [setCookie(accessCookieName(), accessToken.jwt, lasting(accessToken.expiresIn))]
      : []),
    ...(refreshToken ? [setCookie(COOKIES.refresh, refreshToken, sessionSeconds)] : []),
  ];
  if (tokens.length === 0) return [];
  // The label goes with every token, so that it stays true in whichever order replies land.
  const label = { sessionId: session.sessionId, tag: tagOf(refreshToken ?? held?.token ?? ''), isTemporary };
  return [...tokens, labelCookie(label, sessionSeconds)];
}

/** Puts each token where the transport says, and nowhere else. */
export function deliverTokens(grant: Refreshed, transport: Transport): StartedSession {
  const { session, accessToken, refreshToken } = grant;
  const common = {
    user_id: session.userId,
    session_id: session.sessionId,
    expires_in: accessToken.expiresIn,
  };
  const inBody = { ...common, access_token: accessToken.jwt, token_type: 'Bearer' } as const;
  if (transport === 'bearer') return { ...inBody, refresh_token: refreshToken, cookies: [] };
  return { ...(transport === 'hybrid' ? inBody : common), cookies: cookiesOf(grant, transport) };
}

/** Delivers a new session. */
export function deliverGrant(grant: Grant): StartedSession {
  const { transport } = grant.session;
  const started = deliverTokens(grant, transport);
  if (transport !== 'hybrid') return started;
  // The access cookie of the session that this one replaces would go on speaking for its user.
  return { ...started, cookies: [...started.cookies, clearedCookie(accessCookieName())] };
}
