import type { AccessToken } from './access-token.ts';
import type { Api } from './api.ts';
import { ignore } from './error.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import type { Refresher } from './refresh.ts';
import { expectNoContent } from './reply.ts';
import type { Store } from './store.ts';
import type { Turns } from './turns.ts';
import type { SessionClient } from './types.ts';

interface Parts {
  readonly api: Api;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly turns: Turns;
  readonly refresher: Refresher;
  readonly pendingLogouts: PendingLogouts;
}

export function createLogout(parts: Parts): SessionClient['logout'] {
  const { api, store, accessToken, turns, refresher, pendingLogouts } = parts;

  const signOutLocally = (): Promise<unknown> =>
    store.updateEvenIfUnreadable((item) => ({
      reason: 'logout',
      logouts: pendingLogouts.includingSessionOf(item),
    }));

  function logOutHere(): Promise<boolean> {
    // At once, so that the user need not wait for a refresh in flight.
    signOutLocally().catch(ignore);
    return turns.take(async () => {
      try {
        // Again, in case whatever had the turn has signed the user in.
        await signOutLocally();
      } catch (storageError) {
        // The logout is only in memory and won't outlast a restart, so this may be the one chance to send it.
        await pendingLogouts.deliverInTurn();
        throw storageError;
      }
      return pendingLogouts.deliverInTurn();
    });
  }

  /** Never put off: delivered late, it would end sessions that the user has started since. */
  function logOutEverywhere(): Promise<boolean> {
    return turns.take(async () => {
      await store.read();
      // Only the current refresh token will do, and after a lost reply the stored one is not.
      await refresher.refreshInTurn(accessToken.leaseId());
      expectNoContent(
        await api.post('logout', { refresh_token: store.current().refreshToken, scope: 'all' }),
      );
      await signOutLocally();
      return pendingLogouts.deliverInTurn();
    });
  }

  return (options) => (options?.scope === 'all' ? logOutEverywhere() : logOutHere());
}
