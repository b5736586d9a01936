import { stringifySetCookie } from 'cookie';
import { COOKIES } from '../../contract/cookie-names.ts';
import {
  allKeysIn,
  endedIn,
  type JarCookie,
  type Label,
  labelsIn,
  labelText,
  logoutsIn,
  ownCookieLine,
} from '../../contract/jar.ts';
import { settings } from '../../platform/settings.ts';
import { isSessionId } from '../../sessions/session.ts';

/** Proxies refuse a reply with too many headers. What is left over goes with a later reply. */
const MAX_CLEARED_LINES = 16;

const MAX_ENDED_SESSIONS = 4;
/** A refresh that was under way when its session ended may sign its token a little later. */
const ENDED_MARGIN_SECONDS = 60;

const SHARED: readonly string[] = [COOKIES.sharedAccess, COOKIES.sharedLabel, COOKIES.sharedEnded];
const READABLE: readonly string[] = [COOKIES.label, COOKIES.sharedLabel];

/** With no `maxAge`, the cookie ends with the browser. */
export function setCookie(name: string, value: string, maxAge: number | undefined): string {
  const { cookieDomain, crossSiteCookies } = settings();
  return stringifySetCookie({
    name,
    value,
    maxAge,
    path: '/',
    domain: SHARED.includes(name) ? cookieDomain : undefined,
    httpOnly: !READABLE.includes(name),
    secure: true,
    sameSite: crossSiteCookies ? 'none' : 'lax',
    partitioned: crossSiteCookies,
  });
}

export const accessCookieName = (): string =>
  settings().cookieDomain ? COOKIES.sharedAccess : COOKIES.access;

export const labelCookieName = (): string => (settings().cookieDomain ? COOKIES.sharedLabel : COOKIES.label);

export const labelCookie = (label: Label, maxAge: number | undefined): string =>
  setCookie(labelCookieName(), labelText(label), maxAge);

export const clearedCookie = (name: string): string => setCookie(name, '', 0);

/** Clears retry keys and logouts. Script and servers never partition theirs, which makes those other cookies. */
export const clearedNotes = (cookies: readonly JarCookie[]): string[] =>
  cookies
    .flatMap(({ name }) => [
      clearedCookie(name),
      ...(settings().crossSiteCookies ? [ownCookieLine({ name, value: '' }, 0)] : []),
    ])
    .slice(0, MAX_CLEARED_LINES);

/** Has verifiers refuse these sessions' access cookies, for as long as one that lands late could be good. */
export function endedCookies(jar: string, sessionIds: readonly string[]): string[] {
  if (sessionIds.length === 0) return [];
  const { cookieDomain, accessTokenSeconds } = settings();
  const ended = [...new Set([...sessionIds, ...endedIn(jar)])]
    .filter(isSessionId)
    .slice(0, MAX_ENDED_SESSIONS);
  const maxAge = labelsIn(jar)[0]?.isTemporary ? undefined : accessTokenSeconds + ENDED_MARGIN_SECONDS;
  return [setCookie(cookieDomain ? COOKIES.sharedEnded : COOKIES.ended, ended.join('.'), maxAge)];
}

/** Takes the session out of the jar. `ended` are the sessions that are known to be over. */
export const emptiedJar = (jar: string, ended: readonly string[]): string[] => [
  ...[accessCookieName(), COOKIES.refresh, labelCookieName()].map(clearedCookie),
  ...clearedNotes([...logoutsIn(jar), ...allKeysIn(jar)]),
  ...endedCookies(jar, ended),
];
