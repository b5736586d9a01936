import {
  keyCookie,
  keySeconds,
  labelsIn,
  ownCookieLine,
  spareKeyCookie,
} from '../../layers/core/contract/jar.ts';
import { errorResponse, privateCopy } from './responses.ts';
import type { Visit } from './visit.ts';

/** Parallel requests each get a key, but a jar must not grow past what servers accept in a header. */
const MAX_KEYS_FOR_A_TOKEN = 12;
/** Well below the 16 to 20 redirects after which browsers give up. */
const MAX_REDIRECTS_TO_A_URL = 8;
const FORGET_AFTER_MS = 10_000;
const MAX_REMEMBERED = 1000;

/** Marks the last redirect that a visitor gets for one token. It needs neither a cookie nor this server's memory. */
const LAST_TRY = 'baton-last-try';

/** Sends a visitor back to the same URL with a retry key for each of these tokens. A 307 keeps a POST's body. */
export type RedirectWithKeys = (visit: Visit, tags: readonly [string, ...string[]]) => Response;

/** A path, since a server behind a proxy seldom knows its public origin. */
function locationOf({ request, url }: Visit, search: string): string {
  // Next.js accepts only a whole URL, and makes it relative by itself.
  if ('nextUrl' in request) return url.origin + url.pathname + search;
  // A path that begins with two slashes would name another host.
  return (url.pathname.startsWith('//') ? '/.' : '') + url.pathname + search;
}

export function createKeyRedirects(): RedirectWithKeys {
  const recent = new Map<string, { count: number; at: number }>();

  /** Says how often this has now happened in quick succession. */
  function count(event: string): number {
    const now = Date.now();
    const before = recent.get(event);
    const total = before && now - before.at < FORGET_AFTER_MS ? before.count + 1 : 1;
    recent.delete(event);
    recent.set(event, { count: total, at: now });
    if (recent.size > MAX_REMEMBERED) recent.delete(recent.keys().next().value ?? '');
    return total;
  }

  function newKeyLine(tag: string, jar: string): string {
    const cookieFor = count(tag) > MAX_KEYS_FOR_A_TOKEN ? spareKeyCookie : keyCookie;
    return `${ownCookieLine(cookieFor(tag, crypto.randomUUID()), keySeconds(labelsIn(jar)[0]))}; HttpOnly`;
  }

  return (visit, tags) => {
    const { url, jar } = visit;
    const [tag] = tags;
    const setCookies = tags.map((each) => newKeyLine(each, jar));
    if (url.searchParams.getAll(LAST_TRY).includes(tag)) {
      // To refresh now would spend a token whose successor is unlikely to be kept either.
      const why = 'Your session could not be renewed, because a cookie that this site set did not come back.';
      return privateCopy(errorResponse(visit, 'temporarily_unavailable', why), setCookies);
    }
    const isLooping = count(`${tag} ${url.pathname}${url.search}`.slice(0, 256)) > MAX_REDIRECTS_TO_A_URL;
    const search = isLooping ? `${url.search}${url.search ? '&' : '?'}${LAST_TRY}=${tag}` : url.search;
    const headers = { location: locationOf(visit, search) };
    return privateCopy(new Response(null, { status: 307, headers }), setCookies);
  };
}
