import { randomBytes } from 'node:crypto';
import { COOKIES } from '../../contract/cookie-names.ts';
import type { Refusal } from '../../contract/errors.ts';
import {
  allKeysIn,
  fitsKeyCookie,
  keyCookie,
  keySeconds,
  keysIn,
  labelsIn,
  spareKeyCookie,
  tagOf,
} from '../../contract/jar.ts';
import type { Refreshed } from '../../sessions/refresh-session.ts';
import { isSessionId } from '../../sessions/session.ts';
import { decodeRefreshToken, decodeRefreshTokens } from '../../tokens/refresh-token.ts';
import { clearedNotes, emptiedJar, labelCookieName, setCookie } from './cookies.ts';
import { deliverTokens } from './deliver-grant.ts';
import type { HttpRefresh } from './refresh-request.ts';
import { json, type Reply, refusalReply } from './reply.ts';
import { cookiesNamed, type HttpEvent, jarOf } from './request.ts';

/** Time for one reply to land, and for a request that left just before it to arrive. */
const TWO_FLIGHTS_MS = 20_000;

/** The reply that puts a retry key in the jar and spends nothing, or undefined if the refresh may go ahead. */
export function keyCookieReply({ needsKeyCookie, presented, jar }: HttpRefresh): Reply | undefined {
  if (!needsKeyCookie) return undefined;
  const [label] = labelsIn(jar);
  // With no label, the session is from the first release, or a proxy keeps Baton from seeing and clearing keys.
  const cookieFor = label ? keyCookie : spareKeyCookie;
  const cookies = presented
    .filter((token) => decodeRefreshToken(token) && keysIn(jar, tagOf(token)).length === 0)
    .map((token) => cookieFor(tagOf(token), randomBytes(16).toString('base64url')))
    .map(({ name, value }) => setCookie(name, value, keySeconds(label)));
  return cookies.length === 0 ? undefined : { ...json(202, { key_cookie: 'set' }), cookies };
}

/** An app that has its key only in its storage drops it after this reply, so the jar takes it over. */
function keptHeaderKey(tag: string, { jar, keyInHeader = '' }: HttpRefresh): string[] {
  const [label] = labelsIn(jar);
  if (!label || keysIn(jar, tag).length > 0 || !fitsKeyCookie(keyInHeader)) return [];
  const { name, value } = keyCookie(tag, keyInHeader);
  return [setCookie(name, value, keySeconds(label))];
}

/** Near the end of a hold, another request may yet spend the token with one of its keys. The rest can go. */
function keyChanges({ held }: Refreshed, request: HttpRefresh): string[] {
  const { jar } = request;
  if (!held || held.leftMs >= TWO_FLIGHTS_MS) return clearedNotes(allKeysIn(jar));
  const tag = tagOf(held.token);
  const needed = keysIn(jar, tag);
  const spent = allKeysIn(jar).filter(({ name }) => !needed.some((key) => key.name === name));
  return [...clearedNotes(spent), ...keptHeaderKey(tag, request)];
}

export function refreshedReply(grant: Refreshed, request: HttpRefresh): Reply {
  const { transport: ownTransport } = grant.session;
  // Never the other way round: script must not be able to ask for the token of a `cookie` session.
  const transport = ownTransport === 'hybrid' && request.wantsAccessCookie ? 'cookie' : ownTransport;
  const { cookies, ...body } = deliverTokens(grant, transport);
  return {
    ...json(200, { ...body, retry_for: grant.retryFor }),
    cookies: [...cookies, ...keyChanges(grant, request)],
  };
}

export function refusedRefreshReply(
  refusal: Refusal,
  { isOAuthForm, viaCookie, presented, jar, loggedOut }: HttpRefresh,
): Reply {
  const reply = refusalReply(refusal);
  // Stock OAuth clients expect 400 (RFC 6749, 5.2).
  if (isOAuthForm) return { ...reply, statusCode: 400 };
  // A label with no refresh cookie marks an access cookie that landed late, and would go on speaking for its user.
  const hasCookies = presented.length > 0 || labelsIn(jar, [labelCookieName()]).length > 0;
  // With no cookie in the request there is none to clear, and a login may have set one since.
  if (!viaCookie || !hasCookies) return reply;
  // Once its refresh cookie is gone, the next login can't tell which session it replaces.
  const refused = decodeRefreshTokens(presented).map(({ sessionId }) => sessionId);
  return { ...reply, cookies: emptiedJar(jar, [...refused, ...loggedOut]) };
}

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
