import type { AccessToken } from './access-token.ts';
import type { Api } from './api.ts';
import type { Jar } from './jar.ts';
import { ignore } from './promises.ts';
import type { Refresher, RefreshOutcome } from './refresh.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { sessionsLoggedOut, UNNAMED_SESSION } from './stored-item.ts';

/** The cookies can change while they are being checked, but not for ever. */
const MAX_ROUNDS = 4;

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
  /**
   * Lets a refresh that has just begun stand for the check, and rejects if it fails. One that is left to others
   * tells nothing, since they may have asked before the cookies changed.
   */
  confirmBy(refreshing: Promise<RefreshOutcome>): Promise<void>;
}

interface Parts {
  readonly api: Api;
  readonly jar: Jar;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly refresher: Refresher;
}

type Outcome = 'known' | 'unknown';

/**
 * Asks Baton which sessions the cookies name. `unsupported` means that a proxy does not pass this route on, and
 * will not do so the next time either. Undefined means that no answer came.
 */
export async function askForHeldSessions(api: Api): Promise<string[] | 'unsupported' | undefined> {
  const reply = await api.get<{ session_ids: string[] }>('cookies').catch(ignore);
  if (Array.isArray(reply?.body.session_ids)) return reply.body.session_ids;
  return reply?.status === 403 || reply?.status === 404 ? 'unsupported' : undefined;
}

export function createCookieCheck(
  { isBrowser, usesRefreshCookie, isOnBatonsHost }: Settings,
  parts: Parts,
): CookieCheck {
  const { api, jar, store, accessToken, refresher } = parts;
  /** Undefined while the cookies are in doubt. */
  let latest: { readonly view: string; readonly outcome: Promise<Outcome> } | undefined;
  let doubts = 0;
  /** The sessions that the cookies were last found to hold, for as long as the item has not caught up. */
  let unfollowed: readonly string[] | undefined;

  /** What script can compare for itself. An outcome stands only while this stays the same. */
  function viewNow(): string {
    const labels = jar.labelledSessions().join();
    return labels && `${labels} ${store.current().session?.sessionId}`;
  }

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
    unfollowed = held;
    if (differs()) await refresher.refreshIf(differs);
    if (unfollowed === held) unfollowed = undefined;
    return 'known';
  }

  async function ask(): Promise<Outcome> {
    if (store.current().session && !accessToken.isFresh()) {
      // It is due anyway, and gives the same answer.
      const outcome = await refresher.refresh(accessToken.leaseId()).catch(ignore);
      if (outcome !== 'left-to-others') return outcome ? 'known' : 'unknown';
    }
    const held = await askForHeldSessions(api);
    if (!held) return 'unknown';
    return held === 'unsupported' ? 'known' : follow(held);
  }

  async function check(isInDoubt: boolean): Promise<Outcome> {
    const labelled = jar.labelledSessions();
    // Any sibling host can write the shared label, so it is not enough to end a doubt.
    const seesForItself = isOnBatonsHost || !isInDoubt;
    const isAnswer = labelled.length > 0 || !store.current().session;
    const outcome = await (seesForItself && isAnswer ? follow(labelled) : ask());
    // An outage does not undo an earlier answer.
    if (outcome === 'unknown' && unfollowed) await follow(unfollowed);
    return outcome;
  }

  async function confirmOnce(view: string): Promise<void> {
    if (latest?.view !== view) latest = { view, outcome: check(latest === undefined) };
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
        const [view, doubtsBefore] = [viewNow(), doubts];
        await confirmOnce(view);
        if (viewNow() === view && doubts === doubtsBefore) return;
      }
    },
    doubt() {
      latest = undefined;
      doubts++;
    },
    confirmBy(refreshing) {
      latest = {
        view: viewNow(),
        outcome: refreshing.then((outcome) => (outcome === 'own' ? 'known' : 'unknown')),
      };
      return confirmOnce(latest.view);
    },
  };
}
