// What Baton, the session client and rendering servers leave for each other in a browser's cookie jar.
// `jar` is the text of a `Cookie` header or of `document.cookie`.
import { COOKIES } from './cookie-names.ts';

const KEY_PREFIX = '__Host-baton-key-';
const SPARE_KEY = '__Host-baton-key-spare';
const LOGOUT_PREFIX = '__Host-baton-logout-';
const TAG_LENGTH = 6;

/** The longest that browsers keep a cookie. */
const MAX_COOKIE_SECONDS = 400 * 86_400;

/** A server's header that says that it, too, refreshes the cookies of the request that it passes on. */
export const SHARED_JAR_HEADER = 'x-baton-shared-jar';

/** When a refresh must wait until its retry key is in the jar: always, or if the jar has several users. */
export type KeyCookieDemand = 'required' | 'if_shared';

export interface JarCookie {
  readonly name: string;
  readonly value: string;
}

export interface Label {
  readonly sessionId: string;
  /** That of the refresh cookie. */
  readonly tag: string;
  /** The session's cookies end with the browser. */
  readonly isTemporary: boolean;
}

export const cookiesIn = (jar: string): JarCookie[] =>
  jar.split(';').flatMap((pair) => {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(pair.trim()) ?? [];
    return name ? { name, value } : [];
  });

/** Tells one refresh token from the next. It is a part of the token's checksum, and so no secret. */
export const tagOf = (refreshToken: string): string => refreshToken.slice(-TAG_LENGTH);

export const labelText = ({ sessionId, tag, isTemporary }: Label): string =>
  `${sessionId}.${tag}${isTemporary ? '.temporary' : ''}`;

export const labelsIn = (
  jar: string,
  names: readonly string[] = [COOKIES.label, COOKIES.sharedLabel],
): Label[] =>
  cookiesIn(jar).flatMap(({ name, value }) => {
    const [, sessionId, tag, temporary] = /^(\w+)\.([\w-]{6})(\.temporary)?$/.exec(value) ?? [];
    return names.includes(name) && sessionId && tag
      ? { sessionId, tag, isTemporary: Boolean(temporary) }
      : [];
  });

/** Each key has a cookie of its own, which names the one token that it is for. */
export const keyCookie = (tag: string, key: string): JarCookie => ({
  name: `${KEY_PREFIX}${tag}-${key.slice(0, 8)}`,
  value: key,
});

export const fitsKeyCookie = (key: string): boolean => /^[\w-]{16,128}$/.test(key);

/** For where cookies of their own could pile up. Keys in here overwrite each other, so it is the last resort. */
export const spareKeyCookie = (tag: string, key: string): JarCookie => ({
  name: SPARE_KEY,
  value: tag + key,
});

export const allKeysIn = (jar: string): JarCookie[] =>
  cookiesIn(jar).filter(({ name }) => name.startsWith(KEY_PREFIX) && /^[\w-]{1,64}$/.test(name));

/** The retry keys for one token, with the one that is surest to stay in the jar first. */
export function keysIn(jar: string, tag: string): JarCookie[] {
  const keys = allKeysIn(jar).filter(({ value }) => fitsKeyCookie(value));
  return [
    ...keys.filter(({ name }) => name.startsWith(`${KEY_PREFIX}${tag}-`)),
    ...keys.filter(({ name, value }) => name === SPARE_KEY && value.startsWith(tag)),
  ];
}

/** A key must last as long as the token that it may have spent. Undefined means until the browser closes. */
export const keySeconds = (label: Label | undefined): number | undefined =>
  label?.isTemporary ? undefined : MAX_COOKIE_SECONDS;

/** This cookie stands for a logout that Baton has yet to hear of. */
export const logoutCookieName = (sessionId: string): string => LOGOUT_PREFIX + sessionId;

export const LOGOUT_COOKIE_SECONDS = MAX_COOKIE_SECONDS;

export const logoutsIn = (jar: string): (JarCookie & { readonly sessionId: string })[] =>
  cookiesIn(jar)
    .filter(({ name }) => name.startsWith(LOGOUT_PREFIX) && /^[\w-]{1,64}$/.test(name))
    .map((cookie) => ({ ...cookie, sessionId: cookie.name.slice(LOGOUT_PREFIX.length) }));

/**
 * The sessions that Baton has lately ended in this browser, newest first. Both names count, so that a logout just
 * after `cookieDomain` was set stops the older access cookie too. A planted list can only refuse.
 */
export const endedIn = (jar: string): string[] =>
  cookiesIn(jar).flatMap(({ name, value }) =>
    name === COOKIES.ended || name === COOKIES.sharedEnded ? value.split('.') : [],
  );

/** Whether the user has left this session. A slow reply can still put its access cookie back. */
export const hasLeft = (jar: string, sessionId: string): boolean =>
  endedIn(jar).includes(sessionId) || logoutsIn(jar).some((logout) => logout.sessionId === sessionId);

/** A `Set-Cookie` value for a key or a logout, as script and rendering servers write it. */
export const ownCookieLine = ({ name, value }: JarCookie, seconds: number | undefined): string =>
  `${name}=${value}${seconds === undefined ? '' : `; Max-Age=${seconds}`}; Path=/; Secure; SameSite=Lax`;
