import type { AccessToken } from './access-token.ts';
import type { CookieCheck } from './cookie-check.ts';
import type { SessionError } from './error.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import { ignore } from './promises.ts';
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
  /** For a tab that comes back into view, and may find other cookies than it left. */
  lookAgain(): void;
  /** Resolves once the access token is fit to send, or there is known to be no session. */
  ensureAccess(): Promise<void>;
}

interface Parts {
  readonly state: StateFeed;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly refresher: Refresher;
  readonly pendingLogouts: PendingLogouts;
  readonly cookieCheck: CookieCheck;
}

export function createReadiness(settings: Settings, parts: Parts): Readiness {
  const { state, store, accessToken, refresher, pendingLogouts, cookieCheck } = parts;
  let latestRestore: Promise<SessionState> | undefined;

  async function findSession(): Promise<SessionState> {
    try {
      const item = await store.read();
      pendingLogouts.deliverInBackground();
      // A backend, or an app on a sibling host, may have set cookies since the item was written.
      const mayHaveCookies = settings.usesRefreshCookie && !item.session && !hasPendingLogouts(item);
      // Only `cookie` stores a lease, and its sessions may be of no use to an app that has changed to `hybrid`.
      if (mayHaveCookies || (settings.transport === 'hybrid' && item.lease)) {
        await cookieCheck.confirmBy(refresher.refresh(accessToken.leaseId()));
      }
      await cookieCheck.confirm();
    } catch (error) {
      // A state that is already known stands through an outage.
      if (state.current().status === 'loading') {
        state.publish({ status: 'unavailable', error: error as SessionError });
      }
    }
    return state.current();
  }

  function restore(): Promise<SessionState> {
    cookieCheck.doubt();
    latestRestore = findSession();
    return latestRestore;
  }

  const restoreOnce = (): Promise<SessionState> => latestRestore ?? restore();

  async function ensureAccess(): Promise<void> {
    await (state.current().status === 'unavailable' ? restore() : restoreOnce());
    const restored = state.current();
    if (restored.status === 'unavailable') throw restored.error;

    await store.read().then(cookieCheck.confirm);
    if (!store.current().session || accessToken.isFresh()) return;
    await refresher.refresh(accessToken.leaseId()).catch((error: SessionError) => {
      // An early refresh that meets an outage can wait for the next call.
      const canWait = error.code !== 'storage_failed' && accessToken.isUnexpired();
      if (!canWait) throw error;
    });
    // The cookies may have changed during the wait.
    await cookieCheck.confirm();
  }

  function lookAgain(): void {
    cookieCheck.doubt();
    store.read().then(cookieCheck.confirm).catch(ignore);
  }

  return { restore, restoreOnce, lookAgain, ensureAccess };
}
