import { parseSetCookie } from 'cookie';
import type { RequestView } from '../../layers/core/tokens/verify/verify-request.ts';
import { viewOf } from '../verifier.ts';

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
    clientIp: clientIp?.trim() || undefined,
  };
}

const pairsIn = (jar: string): string[] => jar.split(';').flatMap((pair) => pair.trim() || []);

const isBatons = (pair: string): boolean => /^__(Host|Secure)-baton-/.test(pair);

export const onlyBatons = (jar: string): string => pairsIn(jar).filter(isBatons).join('; ');

export const withoutBatons = (jar: string): string =>
  pairsIn(jar)
    .filter((pair) => !isBatons(pair))
    .join('; ');

/** The jar as it will be once the browser has taken these `Set-Cookie` values. */
export function jarAfter(jar: string, setCookies: readonly string[]): string {
  const changes = setCookies.map((line) => parseSetCookie(line));
  const untouched = pairsIn(jar).filter((pair) => !changes.some(({ name }) => pair.startsWith(`${name}=`)));
  return [...untouched, ...changes.flatMap(({ name, value }) => (value ? `${name}=${value}` : []))].join(
    '; ',
  );
}

/** The request with other cookies. Its body moves to the copy. */
export function requestWithJar({ request, jar: sent }: Visit, jar: string): Request {
  if (jar === sent) return request;
  const headers = new Headers(request.headers);
  if (jar) headers.set('cookie', jar);
  else headers.delete('cookie');
  return new Request(request, { headers });
}
