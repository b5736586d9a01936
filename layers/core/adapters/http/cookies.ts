import { stringifySetCookie } from 'cookie';
import { COOKIES } from '../../contract/cookie-names.ts';
import { type JarCookie, type Label, labelText, ownCookieLine } from '../../contract/jar.ts';
import { settings } from '../../platform/settings.ts';

/** Proxies refuse a reply with too many headers. What is left over goes with a later reply. */
const MAX_CLEARED_LINES = 16;

const SHARED: readonly string[] = [COOKIES.sharedAccess, COOKIES.sharedLabel];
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

export const clearedSessionCookies = (): string[] =>
  [accessCookieName(), COOKIES.refresh, labelCookieName()].map(clearedCookie);

/** Clears retry keys and logouts. Script and servers never partition theirs, which makes those other cookies. */
export const clearedNotes = (cookies: readonly JarCookie[]): string[] =>
  cookies
    .flatMap(({ name }) => [
      clearedCookie(name),
      ...(settings().crossSiteCookies ? [ownCookieLine({ name, value: '' }, 0)] : []),
    ])
    .slice(0, MAX_CLEARED_LINES);
