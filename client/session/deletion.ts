import { signedOut } from './account.ts';
import type { Api } from './api.ts';
import { SessionError } from './error.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import { ignore } from './promises.ts';
import { expectNoContent } from './reply.ts';
import type { Store } from './store.ts';
import type { Turns } from './turns.ts';
import type { SessionClient } from './types.ts';

interface Parts {
  readonly accountApi: Api;
  readonly store: Store;
  readonly turns: Turns;
  readonly pendingLogouts: PendingLogouts;
}

const isOutcomeUnknown = ({ code }: SessionError): boolean =>
  code === 'network_error' || code === 'temporarily_unavailable';

export function createDeletion({
  accountApi,
  store,
  turns,
  pendingLogouts,
}: Parts): SessionClient['deleteAccount'] {
  /** The refresh that follows a lost reply or a refusal may bring the news. */
  const showsDeletion = ({ code }: SessionError): boolean =>
    code === 'signed_out' && store.current().reason === 'account_deleted';

  async function send(userId: string | undefined): Promise<void> {
    const { session } = await store.read();
    if (session && userId && session.userId !== userId) {
      throw new SessionError('user_changed', 'Another user has signed in, so their account was not deleted.');
    }
    if (userId && !session) throw signedOut();
    expectNoContent(await accountApi.delete('account'));
  }

  /** The session has ended already. Its logout clears the cookies, and only if they are still its own. */
  function signOut(userId: string | undefined): Promise<unknown> {
    return turns.take(async () => {
      await store.updateEvenIfUnreadable((item) => {
        if (userId && item.session && item.session.userId !== userId) return item;
        return { reason: 'account_deleted', logouts: pendingLogouts.includingSessionOf(item) };
      });
      return pendingLogouts.deliverInTurn();
    });
  }

  return async () => {
    const userId = (store.current().session ?? (await store.read()).session)?.userId;
    try {
      // A repeat finishes what the first request left undone, or finds that nothing is left.
      await send(userId).catch((error) =>
        userId && isOutcomeUnknown(error) ? send(userId) : Promise.reject(error),
      );
    } catch (error) {
      if (showsDeletion(error as SessionError)) return;
      throw error;
    }
    // The account is gone, whatever the storage says.
    await signOut(userId).catch(ignore);
  };
}
