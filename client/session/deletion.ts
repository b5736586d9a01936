import { signedOut } from './account.ts';
import type { Api } from './api.ts';
import { SessionError } from './error.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import { ignore } from './promises.ts';
import type { Readiness } from './readiness.ts';
import type { Refresher } from './refresh.ts';
import { expectNoContent } from './reply.ts';
import type { Store } from './store.ts';
import type { Turns } from './turns.ts';
import type { SessionClient } from './types.ts';

interface Parts {
  readonly accountApi: Api;
  readonly getSession: SessionClient['getSession'];
  readonly store: Store;
  readonly turns: Turns;
  readonly readiness: Readiness;
  readonly refresher: Refresher;
  readonly pendingLogouts: PendingLogouts;
}

const isOutcomeUnknown = ({ code }: SessionError): boolean =>
  code === 'network_error' || code === 'temporarily_unavailable';

export function createDeletion(parts: Parts): SessionClient['deleteAccount'] {
  const { accountApi, getSession, store, turns, readiness, refresher, pendingLogouts } = parts;

  async function send(userId: string): Promise<void> {
    // On another host than Baton's, the client can't see that another app has replaced the cookies.
    const { user_id: sentAs } = await getSession();
    const { session } = await store.read();
    if (!session) throw signedOut();
    if (sentAs !== userId || session.userId !== userId) {
      readiness.lookAgain();
      throw new SessionError('user_changed', 'Another user has signed in, so their account was not deleted.');
    }
    expectNoContent(await accountApi.delete('account'));
  }

  /** The server gives this reason only once the account is gone. */
  async function isDeletedAfterAll(error: SessionError): Promise<boolean> {
    if (isOutcomeUnknown(error))
      await refresher.refreshIf(() => Boolean(store.current().session)).catch(ignore);
    return store.current().reason === 'account_deleted';
  }

  /** The session has ended already. Its logout clears the cookies, and only if they are still its own. */
  function signOut(userId: string): Promise<unknown> {
    return turns.take(async () => {
      await store.updateEvenIfUnreadable((item) => {
        if (item.session && item.session.userId !== userId) return item;
        return { reason: 'account_deleted', logouts: pendingLogouts.includingSessionOf(item) };
      });
      return pendingLogouts.deliverInTurn();
    });
  }

  return async () => {
    // A client that has only just been made may not know yet whom the cookies name.
    if (!store.current().session) await readiness.ensureAccess();
    const userId = store.current().session?.userId;
    try {
      if (!userId) throw signedOut();
      // A repeat finishes what the first request left undone, or finds that nothing is left.
      await send(userId).catch((error) => (isOutcomeUnknown(error) ? send(userId) : Promise.reject(error)));
      // The account is gone, whatever the storage says.
      await signOut(userId).catch(ignore);
    } catch (error) {
      if (!(await isDeletedAfterAll(error as SessionError))) throw error;
    }
  };
}
