import type { AccessToken } from './access-token.ts';
import type { Api } from './api.ts';
import { ignore } from './error.ts';
import type { Jar } from './jar.ts';
import type { Refresher } from './refresh.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { sessionsLoggedOut, UNNAMED_SESSION } from './stored-item.ts';

/** The labels can change while they are being checked, but not for ever. */
const MAX_ROUNDS = 3;

/**
 * Owns the knowledge of whose cookies the browser holds. A backend, a rendering server or an app on another
 * origin can replace them without a word to this client.
 */
export interface CookieCheck {
  /**
   * Brings the stored item in line with the cookies. That takes no request unless they are in doubt, or their
   * label has changed. It rejects only if they are known to be another session's, and the refresh fails.
   */
  confirm(): Promise<void>;
  /** For when the page has been away. */
  doubt(): void;
  /** For when a refresh has just told whose they are. */
  trust(): void;
}

interface Parts {
  readonly api: Api;
  readonly jar: Jar;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly refresher: Refresher;
}

type Outcome = 'known' | 'unknown';

export function createCookieCheck(
  { isBrowser, usesRefreshCookie, isOnBatonsHost }: Settings,
  parts: Parts,
): CookieCheck {
  const { api, jar, store, accessToken, refresher } = parts;
  const labelsNow = (): string => jar.labelledSessions().join();
  /** Undefined while the cookies are in doubt. */
  let latest: { readonly labels: string; readonly outcome: Promise<Outcome> } | undefined;

  /** Only a refresh tells whose a session is, and whether it is live. */
  async function follow(held: readonly string[]): Promise<Outcome> {
    const loggedOut = sessionsLoggedOut(store.current());
    const others = held.filter((id) => !loggedOut.includes(id) && !loggedOut.includes(UNNAMED_SESSION));
    const differs = (): boolean => {
      const item = store.current();
      // A logout since then has a check of its own.
      if (sessionsLoggedOut(item).some((id) => !loggedOut.includes(id))) return false;
      return [...new Set(others)].join() !== (item.session?.sessionId ?? '');
    };
    if (differs()) await refresher.refreshIf(differs);
    return 'known';
  }

  async function ask(): Promise<Outcome> {
    if (store.current().session && !accessToken.isFresh()) {
      // It is due anyway, and gives the same answer.
      return refresher.refresh(accessToken.leaseId()).then(
        () => 'known',
        () => 'unknown',
      );
    }
    const reply = await api.get<{ session_ids: string[] }>('cookies').catch(ignore);
    if (Array.isArray(reply?.body.session_ids)) return follow(reply.body.session_ids);
    // A proxy that does not pass this route on will not do so the next time either.
    return reply?.status === 403 || reply?.status === 404 ? 'known' : 'unknown';
  }

  async function check(isInDoubt: boolean): Promise<Outcome> {
    const labelled = jar.labelledSessions();
    // Any sibling host can write the shared label, so it is not enough to end a doubt.
    const seesForItself = isOnBatonsHost || !isInDoubt;
    const isAnswer = labelled.length > 0 || !store.current().session;
    return seesForItself && isAnswer ? follow(labelled) : ask();
  }

  async function confirmOnce(labels: string): Promise<void> {
    if (latest?.labels !== labels) latest = { labels, outcome: check(latest === undefined) };
    const mine = latest;
    let outcome: Outcome = 'unknown';
    try {
      outcome = await mine.outcome;
    } finally {
      if (outcome === 'unknown' && latest === mine) latest = undefined;
    }
  }

  return {
    async confirm() {
      if (!isBrowser || !usesRefreshCookie) return;
      for (let round = 1; round <= MAX_ROUNDS; round++) {
        const labels = labelsNow();
        await confirmOnce(labels);
        if (labelsNow() === labels) return;
      }
    },
    doubt() {
      latest = undefined;
    },
    trust() {
      latest = { labels: labelsNow(), outcome: Promise.resolve('known') };
    },
  };
}
