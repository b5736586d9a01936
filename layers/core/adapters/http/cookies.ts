import { stringifySetCookie } from 'cookie';
import { COOKIES } from '../../contract/cookie-names.ts';
import { settings } from '../../platform/settings.ts';

function setCookie(name: string, value: string, maxAge: number): string {
  const { cookieDomain, crossSiteCookies } = settings();
  return stringifySetCookie({
    name,
    value,
    maxAge,
    path: '/',
    domain: name === COOKIES.sharedAccess ? cookieDomain : undefined,
    httpOnly: true,
    secure: true,
    sameSite: crossSiteCookies ? 'none' : 'lax',
    partitioned: crossSiteCookies,
  });
}

export const accessCookieName = (): string =>
  settings().cookieDomain ? COOKIES.sharedAccess : COOKIES.access;

export const accessCookie = (token: string, maxAge: number): string =>
  setCookie(accessCookieName(), token, maxAge);

export const refreshCookie = (token: string, maxAge: number): string =>
  setCookie(COOKIES.refresh, token, maxAge);

export const clearedCookies = (): string[] => [accessCookie('', 0), refreshCookie('', 0)];
