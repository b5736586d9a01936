import { parseCookie } from 'cookie';

/** Gives a request header by its lower-case name. */
export type HeaderReader = (name: string) => string | null | undefined;

/** A browser can hold several cookies of one name, set for other domains or partitions. */
const MAX_COOKIES_OF_A_NAME = 4;

/** Every distinct value of a cookie, where a parser would give only the first. */
export function cookieValues(cookieHeader: string | null | undefined, name: string): string[] {
  const values = (cookieHeader ?? '')
    .split(';')
    .filter((pair) => pair.includes(name))
    .flatMap((pair) => parseCookie(pair)[name] || []);
  return [...new Set(values)].slice(0, MAX_COOKIES_OF_A_NAME);
}

/** The token of an `Authorization` value, or undefined for any other scheme (RFC 6750, 2.1). */
export function bearerToken(authorization: string): string | undefined {
  const value = authorization.trim();
  return /^bearer\s/i.test(value) ? value.slice('bearer'.length).trimStart() : undefined;
}

/**
 * Whether a request may set, clear or spend cookies. A page can forge neither header, and a browser sends at
 * least one of them with every unsafe request.
 */
export function passesCsrf(header: HeaderReader, allowedOrigins: readonly string[]): boolean {
  const site = header('sec-fetch-site') ?? undefined;
  const origin = header('origin') ?? undefined;
  if (site === undefined && origin === undefined) return true;
  return site === 'same-origin' || (origin !== undefined && allowedOrigins.includes(origin));
}

export const CSRF_ADVICE =
  'Cookies are not accepted from this origin. If it is yours, add it to allowedOrigins.';
