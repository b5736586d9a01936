import type { AccessToken } from './access-token.ts';
import type { Api } from './api.ts';
import { storageFailed } from './error.ts';
import type { Jar } from './jar.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import { randomId } from './random-id.ts';
import { errorOf, type Reply } from './reply.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import {
  cookieLogout,
  hasPendingLogouts,
  type StoredItem,
  sessionOfLogout,
  sessionsLoggedOut,
} from './stored-item.ts';
import type { Turns } from './turns.ts';
import type { SessionTokens } from './types.ts';

/** A refresh starts over when another writer gets in between, but not for ever. */
const MAX_ROUNDS = 3;
/** Baton sets a retry key if the jar has none, and another party's refresh can use that one up. */
const MAX_KEY_REQUESTS = 2;

/** `own` means that this very call sent a request, whose reply is now in the item. */
export type RefreshOutcome = 'own' | 'left-to-others';

/** After a `refusal`, Baton makes sure that it signs with its newest key. */
type Occasion = 'routine' | 'refusal';

type RefreshReply = Reply<SessionTokens & { readonly retry_for: number }>;

/**
 * Replaces the access token that the caller found wanting, unless someone else already has. A caller who has no
 * token gives no lease id. With no known session, a refresh asks whether the cookies hold one.
 */
export interface Refresher {
  /** Callers who name the same token share one attempt, and its failure too. */
  refresh(staleLeaseId?: string, occasion?: Occasion): Promise<RefreshOutcome>;
  refreshInTurn(staleLeaseId?: string): Promise<RefreshOutcome>;
  /** Callers share only a request that has not been sent, since an earlier reply may lack a change of claims. */
  refreshNow(): Promise<void>;
  /** Refreshes whatever the cookies hold, if that is still needed once it is this call's turn. */
  refreshIf(isNeeded: () => boolean): Promise<RefreshOutcome>;
}

interface Parts {
  readonly api: Api;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly turns: Turns;
  readonly jar: Jar;
  readonly pendingLogouts: PendingLogouts;
}

/** False after a logout, a login or another refresh, any of which outranks the reply to what was sent. */
const isStillAwaited = (item: StoredItem, sent: StoredItem): boolean =>
  Boolean(item.retryKey) &&
  item.refreshToken === sent.refreshToken &&
  item.session?.sessionId === sent.session?.sessionId;

/** Someone who was already signed out keeps their reason, since the server can only say that it found no session. */
function signedOutItem(refusal: Reply, sent: StoredItem): StoredItem {
  if (sent.session) return { reason: refusal.body.reason ?? 'unknown' };
  return { reason: sent.reason ?? 'none' };
}

export function createRefresher(settings: Settings, parts: Parts): Refresher {
  const { api, store, accessToken, turns, jar, pendingLogouts } = parts;
  const attemptsByLease = new Map<string | undefined, Promise<RefreshOutcome>>();
  let unsent: Promise<void> | undefined;

  function isDue(staleLeaseId: string | undefined): boolean {
    const item = store.current();
    if (item.session) return accessToken.leaseId() === staleLeaseId || !accessToken.isFresh();
    // Cookies whose logout is still on its way must not sign the user back in.
    return settings.usesRefreshCookie && !hasPendingLogouts(item);
  }

  async function post(sent: StoredItem, retryKey: string, occasion: Occasion): Promise<RefreshReply> {
    const send = (body: object): Promise<RefreshReply> =>
      api.post(
        'refresh',
        { ...body, after_refusal: occasion === 'refusal' || undefined },
        { 'idempotency-key': retryKey },
      );
    if (!settings.usesRefreshCookie) return send({ refresh_token: sent.refreshToken });

    const body = { access_cookie: settings.transport === 'cookie' || undefined };
    const tidyUp = jar.putKey();
    for (let asked = 0; ; asked++) {
      const reply = await send({ ...body, key_cookie: asked < MAX_KEY_REQUESTS ? jar.keyDemand : undefined });
      if (reply.status === 202 && asked < MAX_KEY_REQUESTS) continue;
      if (reply.status === 200) tidyUp();
      return reply;
    }
  }

  /** Gives the item to store after new tokens or `invalid_grant`. Anything else throws, so the retry key stays. */
  async function askServer(sent: StoredItem, retryKey: string, occasion: Occasion): Promise<StoredItem> {
    const askedAt = Date.now();
    const reply = await post(sent, retryKey, occasion);
    const { error, session_id: sessionId, retry_for: retryFor = 0 } = reply.body;
    if (error === 'invalid_grant') return signedOutItem(reply, sent);
    if (sessionId && sessionsLoggedOut(sent).includes(sessionId)) return signedOutItem(reply, sent);
    const accepted = accessToken.accept(reply.body, askedAt, occasion === 'refusal' ? retryFor : undefined);
    if (accepted) return { ...accepted.item, isTemporary: sent.isTemporary };
    // The server may have rotated the token before it failed, and then only the same key gets the new one.
    if (settings.transport !== 'hybrid' || reply.status !== 200 || !sessionId) throw errorOf(reply);
    // A `cookie` session gives script no token. If this app began it, before it changed to `hybrid`, it ends here.
    const isOwn = sent.session?.sessionId === sessionId;
    return { ...signedOutItem(reply, sent), logouts: isOwn ? [cookieLogout(sessionId)] : undefined };
  }

  async function spendRefreshToken(
    sent: StoredItem,
    retryKey: string,
    occasion: Occasion,
  ): Promise<'saved' | 'overtaken'> {
    const outcome = await askServer(sent, retryKey, occasion);
    // Once the cookies are another session's, there is nothing left to deliver for those that they replaced.
    const isLeft = (logout: string): boolean => !outcome.session || sessionOfLogout(logout) === undefined;
    let isSaved = false;
    await store.update((item) => {
      isSaved = isStillAwaited(item, sent);
      if (!isSaved) return item;
      const logouts = [...(item.logouts?.filter(isLeft) ?? []), ...(outcome.logouts ?? [])];
      // Another tab's key may have spent a later cookie. With `bearer` it can only be for the token that was sent.
      const otherKey = settings.usesRefreshCookie && item.retryKey !== retryKey ? item.retryKey : undefined;
      return { ...outcome, retryKey: otherKey, logouts: logouts.length > 0 ? logouts : undefined };
    });
    if (outcome.logouts) pendingLogouts.deliverInBackground();
    return isSaved ? 'saved' : 'overtaken';
  }

  async function refreshInTurnIf(
    isNeeded: () => boolean,
    occasion: Occasion = 'routine',
  ): Promise<RefreshOutcome> {
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      // The key is saved first, so that a lost reply can be asked for again. If that fails, no token is spent.
      await store.update((item) => (isNeeded() ? { ...item, retryKey: item.retryKey ?? randomId() } : item));
      // Read back, so that tabs with no lock agree on the key.
      const item = await store.read();
      if (!isNeeded()) return 'left-to-others';
      // Another tab has stored an item with no key, or the storage drops writes in silence.
      if (!item.retryKey) continue;
      if ((await spendRefreshToken(item, item.retryKey, occasion)) === 'saved') return 'own';
    }
    throw storageFailed();
  }

  const refreshInTurn = (staleLeaseId?: string, occasion?: Occasion): Promise<RefreshOutcome> =>
    refreshInTurnIf(() => isDue(staleLeaseId), occasion);

  function refresh(staleLeaseId?: string, occasion?: Occasion): Promise<RefreshOutcome> {
    const underWay = attemptsByLease.get(staleLeaseId);
    if (underWay) return underWay.then(() => 'left-to-others');
    const attempt = turns
      .take(() => refreshInTurn(staleLeaseId, occasion))
      .finally(() => attemptsByLease.delete(staleLeaseId));
    attemptsByLease.set(staleLeaseId, attempt);
    return attempt;
  }

  function refreshNow(): Promise<void> {
    unsent ??= turns.take(async () => {
      await store.read().finally(() => {
        unsent = undefined;
      });
      await refreshInTurn(accessToken.leaseId());
    });
    return unsent;
  }

  return {
    refresh,
    refreshInTurn,
    refreshNow,
    refreshIf: (isNeeded) => turns.take(() => refreshInTurnIf(isNeeded)),
  };
}
