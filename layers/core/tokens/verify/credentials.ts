import { parseCookie } from 'cookie';

/** Gives a request header by its lower-case name. */
export type HeaderReader = (name: string) => string | null | undefined;

/** A browser can hold several cookies of one name, set for other domains or partitions. */
const MAX_COOKIES_OF_A_NAME = 4;

/** Takes a host name, with or without a port. */
export const isLoopback = (host: string): boolean =>
  /^(localhost|[\w.-]+\.localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/.test(host);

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

/** A page that came over plain HTTP may be anyone's, so it never passes for its host's HTTPS origin. */
const isOriginOf = (host: string | null | undefined, origin: string): boolean =>
  Boolean(host) && (origin === `https://${host}` || (origin === `http://${host}` && isLoopback(`${host}`)));

/** Browsers send no `Sec-Fetch-Site` with a WebSocket, and older ones never do. */
export function isSameOrigin(header: HeaderReader): boolean {
  const site = header('sec-fetch-site') ?? undefined;
  if (site !== undefined) return site === 'same-origin';
  return isOriginOf(header('host'), header('origin') ?? '');
}

/**
 * Whether a request may set, clear or spend cookies. A page can forge neither header, and a browser sends at
 * least one of them with every unsafe request.
 */
export function passesCsrf(header: HeaderReader, allowedOrigins: readonly string[]): boolean {
  const site = header('sec-fetch-site') ?? undefined;
  const origin = header('origin') ?? undefined;
  if (site === undefined && origin === undefined) return true;
  return isSameOrigin(header) || (origin !== undefined && allowedOrigins.includes(origin));
}

export const CSRF_ADVICE =
  'Cookies are not accepted from this origin. If it is yours, add it to allowedOrigins.';
