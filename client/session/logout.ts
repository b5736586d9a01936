import type { AccessToken } from './access-token.ts';
import type { Api } from './api.ts';
import { askForHeldSessions, type CookieCheck } from './cookie-check.ts';
import { SessionError } from './error.ts';
import type { Jar } from './jar.ts';
import type { Logins } from './login.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import { ignore } from './promises.ts';
import type { Refresher } from './refresh.ts';
import { expectNoContent } from './reply.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { cookieLogout, hasPendingLogouts, type StoredItem, UNNAMED_SESSION } from './stored-item.ts';
import type { Turns } from './turns.ts';
import type { SessionClient } from './types.ts';

interface Parts {
  readonly api: Api;
  readonly jar: Jar;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly turns: Turns;
  readonly refresher: Refresher;
  readonly pendingLogouts: PendingLogouts;
  readonly cookieCheck: CookieCheck;
  readonly logins: Logins;
}

export function createLogout({ usesRefreshCookie }: Settings, parts: Parts): SessionClient['logout'] {
  const { api, jar, store, accessToken, turns, refresher, pendingLogouts, cookieCheck, logins } = parts;

  /** With no session in the item, the user means whichever one the cookies hold. */
  function logoutsFor(item: StoredItem): readonly string[] {
    if (item.session || !usesRefreshCookie) return pendingLogouts.includingSessionOf(item);
    const logouts = new Set([...(item.logouts ?? []), ...jar.labelledSessions().map(cookieLogout)]);
    // A stored logout with no name ends whichever session is there when it is delivered, so it is the last resort.
    return logouts.size > 0 || item.reason ? [...logouts] : [UNNAMED_SESSION];
  }

  const signedOut = (item: StoredItem): StoredItem => ({ reason: 'logout', logouts: logoutsFor(item) });

  /** Gives the item as it was. */
  async function signOutLocally(): Promise<StoredItem> {
    let before: StoredItem = {};
    await store.updateEvenIfUnreadable((item) => {
      before = item;
      return signedOut(item);
    });
    return before;
  }

  /** Asks at once, since by this logout's turn the cookies may be the next user's. Says false if no answer came. */
  async function nameSessionsIfUnknown(): Promise<boolean> {
    const named = (item: StoredItem): string[] =>
      item.logouts?.filter((logout) => logout !== UNNAMED_SESSION) ?? [];
    if (!usesRefreshCookie || named(store.current()).length > 0) return true;
    const answer = await askForHeldSessions(api);
    if (!answer) return false;
    const held = answer === 'unsupported' ? [UNNAMED_SESSION] : answer;
    await store.updateEvenIfUnreadable((item) => {
      const isReplaced = item.session && !held.includes(item.session.sessionId);
      return isReplaced ? item : { reason: 'logout', logouts: [...named(item), ...held.map(cookieLogout)] };
    });
    return true;
  }

  function logOutHere(): Promise<boolean> {
    const outranksLogin = logins.areUnderWay();
    // At once, so that the user need not wait for a refresh in flight.
    const locally = signOutLocally();
    // A failed write has still changed the item in memory.
    const naming = locally.catch(ignore).then(nameSessionsIfUnknown).catch(ignore);
    return turns.take(async () => {
      const isNamed = await naming;
      let before: StoredItem;
      try {
        before = await locally;
        await store.updateEvenIfUnreadable((item) => {
          // Whatever had the turn may have signed the user in again. Another tab's login is not this one's to undo.
          const meant = [before.session?.sessionId, outranksLogin && logins.latestSessionId()];
          return item.session && meant.includes(item.session.sessionId) ? signedOut(item) : item;
        });
      } catch (storageError) {
        // The logout may be only in memory, so this may be the one chance to send it.
        if (outranksLogin) await signOutLocally().catch(ignore);
        await pendingLogouts.deliverInTurn();
        throw storageError;
      }
      const isDelivered = await pendingLogouts.deliverInTurn();
      if (!before.reason || hasPendingLogouts(before)) return isDelivered;
      // Nobody was known to be signed in, so a later try could only end the session of whoever comes next.
      if (!isDelivered) await pendingLogouts.forget(UNNAMED_SESSION);
      return isDelivered && Boolean(isNamed);
    });
  }

  /** Never put off: delivered late, it would end sessions that the user has started since. */
  function logOutEverywhere(): Promise<boolean> {
    const atCall = store.current().session;
    return turns.take(async () => {
      const meant = atCall ?? (await store.read()).session;
      // Only the current refresh token will do, and after a lost reply the stored one is not.
      await store.read().then(() => refresher.refreshInTurn(accessToken.leaseId()));
      const { session, refreshToken } = store.current();
      if (meant && session && session.userId !== meant.userId) {
        throw new SessionError('user_changed', 'Another user has signed in, so nobody was logged out.');
      }
      const body = { refresh_token: refreshToken, session_id: (session ?? meant)?.sessionId, scope: 'all' };
      expectNoContent(await api.post('logout', body));
      await store.updateEvenIfUnreadable((item) =>
        item.session && item.session.sessionId === session?.sessionId ? signedOut(item) : item,
      );
      return pendingLogouts.deliverInTurn();
    });
  }

  return async (options) => {
    const isDelivered = await (options?.scope === 'all' ? logOutEverywhere() : logOutHere());
    // If the cookies were someone else's by now, they still are, and the state must say so.
    cookieCheck.doubt();
    cookieCheck.confirm().catch(ignore);
    return isDelivered;
  };
}
