import type { AccessToken } from './access-token.ts';
import type { Api } from './api.ts';
import { storageFailed } from './error.ts';
import { randomId } from './random-id.ts';
import { errorOf, type Reply } from './reply.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { hasPendingLogouts, type StoredItem } from './stored-item.ts';
import type { Turns } from './turns.ts';
import type { SessionTokens } from './types.ts';

/** A refresh starts over when another writer gets in between, but not for ever. */
const MAX_ROUNDS = 3;

/**
 * Replaces the access token that the caller found wanting, unless someone else already has. A caller who has no
 * token gives no lease id. With no known session, a refresh asks whether the cookies hold one.
 */
export interface Refresher {
  /** Callers who name the same token share one attempt, and its failure too. */
  refresh(staleLeaseId?: string): Promise<void>;
  refreshInTurn(staleLeaseId?: string): Promise<void>;
}

interface Parts {
  readonly api: Api;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly turns: Turns;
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

export function createRefresher(settings: Settings, { api, store, accessToken, turns }: Parts): Refresher {
  const attemptsByLease = new Map<string | undefined, Promise<void>>();

  function isDue(staleLeaseId: string | undefined): boolean {
    const item = store.current();
    if (item.session) return accessToken.leaseId() === staleLeaseId || !accessToken.isFresh();
    // Cookies whose logout is still on its way must not sign the user back in.
    return settings.usesRefreshCookie && !hasPendingLogouts(item);
  }

  /** Gives the item to store after new tokens or `invalid_grant`. Anything else throws, so the retry key stays. */
  async function askServer(sent: StoredItem, retryKey: string): Promise<StoredItem> {
    const askedAt = Date.now();
    const body = { refresh_token: sent.refreshToken };
    const reply = await api.post<SessionTokens>('refresh', body, { 'idempotency-key': retryKey });
    if (reply.body.error === 'invalid_grant') return signedOutItem(reply, sent);
    const accepted = accessToken.accept(reply.body, askedAt);
    // The server may have rotated the token before it failed, and then only the same key gets the new one.
    if (!accepted) throw errorOf(reply);
    return accepted.item;
  }

  async function spendRefreshToken(sent: StoredItem, retryKey: string): Promise<'saved' | 'overtaken'> {
    const outcome = await askServer(sent, retryKey);
    let isSaved = false;
    await store.update((item) => {
      isSaved = isStillAwaited(item, sent);
      return isSaved ? { ...outcome, logouts: item.logouts } : item;
    });
    return isSaved ? 'saved' : 'overtaken';
  }

  async function refreshInTurn(staleLeaseId?: string): Promise<void> {
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      // The key is saved first, so that a lost reply can be asked for again. If that fails, no token is spent.
      await store.update((item) =>
        isDue(staleLeaseId) ? { ...item, retryKey: item.retryKey ?? randomId() } : item,
      );
      // Read back, so that tabs with no lock agree on the key.
      const item = await store.read();
      if (!isDue(staleLeaseId)) return;
      // Another tab has stored an item with no key, or the storage drops writes in silence.
      if (!item.retryKey) continue;
      if ((await spendRefreshToken(item, item.retryKey)) === 'saved') return;
    }
    throw storageFailed();
  }

  function refresh(staleLeaseId?: string): Promise<void> {
    const underWay = attemptsByLease.get(staleLeaseId);
    if (underWay) return underWay;
    const attempt = turns
      .take(() => refreshInTurn(staleLeaseId))
      .finally(() => attemptsByLease.delete(staleLeaseId));
    attemptsByLease.set(staleLeaseId, attempt);
    return attempt;
  }

  return { refresh, refreshInTurn };
}
