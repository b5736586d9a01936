import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import {
  type JarCookie,
  type KeyCookieDemand,
  keyCookie,
  keySeconds,
  keysIn,
  type Label,
  LOGOUT_COOKIE_SECONDS,
  labelsIn,
  logoutCookieName,
  logoutsIn,
  ownCookieLine,
} from '../../layers/core/contract/jar.ts';
import { randomId } from './random-id.ts';
import type { Settings } from './settings.ts';

/** Owns what script can read and write of the page's cookies. Outside a page there is nothing. */
export interface Jar {
  /** The sessions that the labels name. Script on another host than Baton's sees one only with `cookieDomain`. */
  labelledSessions(): string[];
  /** What to ask of Baton, which can set the retry key where script can't. */
  readonly keyDemand: KeyCookieDemand;
  /** Sees to it that the refresh cookie has a retry key. Call the result once the refresh has been answered. */
  putKey(): () => void;
  /** The sessions with a logout still to be delivered. Unlike the stored item, these outlast `localStorage.clear()`. */
  notedLogouts(): string[];
  noteLogouts(sessionIds: readonly string[]): void;
}

export function createJar({ page, isOnBatonsHost, usesRefreshCookie, name: client }: Settings): Jar {
  function read(): string {
    try {
      return (usesRefreshCookie && page?.cookie) || '';
    } catch {
      // A sandboxed frame refuses even a look.
      return '';
    }
  }

  function write(cookie: JarCookie, seconds: number | undefined): void {
    try {
      if (page) page.cookie = ownCookieLine(cookie, seconds);
    } catch {
      // The stored item and Baton make up for it.
    }
  }

  const remove = ({ name }: JarCookie): void => write({ name, value: '' }, 0);
  const labels = (): Label[] => labelsIn(read(), isOnBatonsHost ? undefined : [COOKIES.sharedLabel]);
  // A page may have clients for several services.
  const ownLogouts = (): ReturnType<typeof logoutsIn> =>
    logoutsIn(read()).filter(({ value }) => value === client);

  return {
    labelledSessions: () => labels().map(({ sessionId }) => sessionId),
    keyDemand: isOnBatonsHost ? 'required' : 'if_shared',
    putKey() {
      const [label] = isOnBatonsHost ? labels() : [];
      if (label && keysIn(read(), label.tag).length === 0)
        write(keyCookie(label.tag, randomId()), keySeconds(label));
      return () => {
        // Baton clears the keys that it sees, but a proxy may pass on only the cookies that it knows.
        if (label && labels()[0]?.tag !== label.tag) keysIn(read(), label.tag).forEach(remove);
      };
    },
    notedLogouts: () => ownLogouts().map(({ sessionId }) => sessionId),
    noteLogouts(sessionIds) {
      for (const note of ownLogouts()) if (!sessionIds.includes(note.sessionId)) remove(note);
      for (const id of sessionIds)
        write({ name: logoutCookieName(id), value: client }, LOGOUT_COOKIE_SECONDS);
    },
  };
}
