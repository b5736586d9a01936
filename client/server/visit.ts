import { parseSetCookie } from 'cookie';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { allKeysIn, type JarCookie, keysIn, tagOf } from '../../layers/core/contract/jar.ts';
import { cookieValues } from '../../layers/core/tokens/verify/credentials.ts';
import type { RequestView } from '../../layers/core/tokens/verify/verify-request.ts';
import { viewOf } from '../verifier.ts';

/** Many servers at once can each add keys, and API Gateway takes only 10 KB of headers. */
const MAX_KEYS_PASSED_ON = 48;

/** A visitor's request, and what is read from it more than once. */
export interface Visit extends RequestView {
  readonly request: Request;
  readonly url: URL;
  /** The `Cookie` header. */
  readonly jar: string;
  readonly clientIp: string | undefined;
}

export function visitOf(request: Request, clientIp: string | null | undefined): Visit {
  return {
    ...viewOf(request),
    request,
    url: new URL(request.url),
    jar: request.headers.get('cookie') ?? '',
    // A proxy adds the true address to the end of whatever the visitor wrote in `X-Forwarded-For`.
    clientIp: clientIp?.split(',').at(-1)?.trim() || undefined,
  };
}

const pairsIn = (jar: string): string[] => jar.split(';').flatMap((pair) => pair.trim() || []);

const isBatons = (pair: string): boolean => /^__(Host|Secure)-baton-/.test(pair);

export const refreshTagsIn = (jar: string): string[] =>
  cookieValues(jar, COOKIES.refresh)
    .filter((token) => /^[\w-]{16,}$/.test(token))
    .map(tagOf);

/** Browsers list their oldest cookie first, which is the key that Baton records, so later keys can be left out. */
export function cookiesForBaton(jar: string): string {
  const pairOf = ({ name, value }: JarCookie): string => `${name}=${value}`;
  const keys = allKeysIn(jar).map(pairOf);
  const current = refreshTagsIn(jar).flatMap((tag) => keysIn(jar, tag).map(pairOf));
  const others = pairsIn(jar).filter((pair) => isBatons(pair) && !keys.includes(pair));
  return [...others, ...[...new Set([...current, ...keys])].slice(0, MAX_KEYS_PASSED_ON)].join('; ');
}

/** The device cookie outlasts a session, and opens nothing. */
export const withoutSession = (jar: string): string =>
  pairsIn(jar)
    .filter((pair) => !isBatons(pair) || pair.startsWith(`${COOKIES.device}=`))
    .join('; ');

/** The jar as it will be once the browser has taken these `Set-Cookie` values. */
export function jarAfter(jar: string, setCookies: readonly string[]): string {
  const changes = setCookies.map((line) => parseSetCookie(line));
  const untouched = pairsIn(jar).filter((pair) => !changes.some(({ name }) => pair.startsWith(`${name}=`)));
  return [...untouched, ...changes.flatMap(({ name, value }) => (value ? `${name}=${value}` : []))].join(
    '; ',
  );
}

/** What a request says of who sent it. */
export interface Credentials {
  /** The cookies to render with. */
  readonly jar: string;
  /** The `Authorization` header has a token that still verifies, though its session has ended. */
  readonly hasEndedToken?: boolean;
}

/** The request with other credentials. Its body moves to the copy. */
export function requestWith({ request, jar: sent }: Visit, { jar, hasEndedToken }: Credentials): Request {
  if (jar === sent && !hasEndedToken) return request;
  const headers = new Headers(request.headers);
  if (jar) headers.set('cookie', jar);
  else headers.delete('cookie');
  if (hasEndedToken) headers.delete('authorization');
  return new Request(request, { headers });
}
