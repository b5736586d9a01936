import type { Api } from './api.ts';
import { ignore } from './promises.ts';
import { expectNoContent } from './reply.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { cookieLogout, hasPendingLogouts, type StoredItem, sessionOfLogout } from './stored-item.ts';
import type { Turns } from './turns.ts';

const RETRY_MS = 30_000;

/** Tells the server of the logouts in the stored item, and tries again until it has heard them all. */
export interface PendingLogouts {
  /** The item's `logouts`, with that of its own session among them. */
  includingSessionOf(item: StoredItem): readonly string[];
  /**
   * Says whether the server has now heard them all. Read the item in the same turn first: a login in another tab
   * may have put the cookies to a new use.
   */
  deliverInTurn(): Promise<boolean>;
  deliverInBackground(): void;
  forget(logout: string): Promise<unknown>;
}

interface Parts {
  readonly api: Api;
  readonly store: Store;
  readonly turns: Turns;
}

function bodyOf(logout: string): object {
  const sessionId = sessionOfLogout(logout);
  return sessionId === undefined ? { refresh_token: logout } : { session_id: sessionId || undefined };
}

export function createPendingLogouts(settings: Settings, { api, store, turns }: Parts): PendingLogouts {
  let retryTimer: ReturnType<typeof setTimeout> | undefined;

  function includingSessionOf({ session, refreshToken, logouts = [] }: StoredItem): readonly string[] {
    if (refreshToken) return [...logouts, refreshToken];
    return session && settings.usesRefreshCookie ? [...logouts, cookieLogout(session.sessionId)] : logouts;
  }

  const forget = (logout: string): Promise<unknown> =>
    store.updateEvenIfUnreadable((item) => ({
      ...item,
      logouts: item.logouts?.filter((other) => other !== logout),
    }));

  function retryLater(): void {
    retryTimer = setTimeout(deliverInBackground, RETRY_MS);
    // Node need not stay alive for this.
    retryTimer.unref?.();
  }

  async function deliverInTurn(): Promise<boolean> {
    clearTimeout(retryTimer);
    for (const logout of store.current().logouts ?? []) {
      try {
        expectNoContent(await api.post('logout', bodyOf(logout)));
      } catch {
        retryLater();
        return false;
      }
      await forget(logout);
    }
    return true;
  }

  function deliverInBackground(): void {
    if (!hasPendingLogouts(store.current())) return;
    turns.take(() => store.read().then(deliverInTurn)).catch(ignore);
  }

  return { includingSessionOf, deliverInTurn, deliverInBackground, forget };
}
