import type { AccessToken } from './access-token.ts';
import type { SessionError } from './error.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import type { Refresher } from './refresh.ts';
import type { Settings } from './settings.ts';
import type { SessionState, StateFeed } from './state.ts';
import type { Store } from './store.ts';
import { hasPendingLogouts } from './stored-item.ts';

/** Gets the client ready to send a request: it learns who is signed in, and then keeps their token fresh. */
export interface Readiness {
  /** Finds out who is signed in, and takes up unfinished logouts. It never rejects. */
  restore(): Promise<SessionState>;
  /** As `restore`, unless one has been started before. */
  restoreOnce(): Promise<SessionState>;
  /** Resolves once the access token is fit to send, or there is known to be no session. */
  ensureAccess(): Promise<void>;
}

interface Parts {
  readonly state: StateFeed;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly refresher: Refresher;
  readonly pendingLogouts: PendingLogouts;
}

export function createReadiness(settings: Settings, parts: Parts): Readiness {
  const { state, store, accessToken, refresher, pendingLogouts } = parts;
  let latestRestore: Promise<SessionState> | undefined;

  async function findSession(): Promise<SessionState> {
    try {
      const item = await store.read();
      pendingLogouts.deliverInBackground();
      // A backend, or an app on a sibling host, may have set cookies since the item was written.
      if (settings.usesRefreshCookie && !item.session && !hasPendingLogouts(item)) await refresher.refresh();
    } catch (error) {
      // A state that is already known stands through an outage.
      if (state.current().status === 'loading') {
        state.publish({ status: 'unavailable', error: error as SessionError });
      }
    }
    return state.current();
  }

  function restore(): Promise<SessionState> {
    latestRestore = findSession();
    return latestRestore;
  }

  const restoreOnce = (): Promise<SessionState> => latestRestore ?? restore();

  async function ensureAccess(): Promise<void> {
    await (state.current().status === 'unavailable' ? restore() : restoreOnce());
    const restored = state.current();
    if (restored.status === 'unavailable') throw restored.error;

    const { session } = await store.read();
    if (!session || accessToken.isFresh()) return;
    await refresher.refresh(accessToken.leaseId()).catch((error: SessionError) => {
      // An early refresh that meets an outage can wait for the next call.
      const canWait = error.code !== 'storage_failed' && accessToken.isUnexpired();
      if (!canWait) throw error;
    });
  }

  return { restore, restoreOnce, ensureAccess };
}
