import { isFresh, isUnexpired, type Lease } from './lease.ts';
import { randomId } from './random-id.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import type { StoredItem } from './stored-item.ts';
import type { SessionTokens } from './types.ts';

/** What a login or a refresh brought. */
export interface Accepted {
  /** The part that may be stored. */
  readonly item: StoredItem;
  readonly leaseId: string;
}

/**
 * Owns the access token. With `cookie` only its lease is known, from the stored item. With `bearer` and `hybrid`
 * the token stays in here and is never stored. A token left over from another session counts as none.
 */
export interface AccessToken {
  /** What goes in the `Authorization` header; undefined with `cookie`. */
  value(): string | undefined;
  /** Names this token, so that a refresh can tell whether someone else has already replaced it. */
  leaseId(): string | undefined;
  currentLease(): Lease | undefined;
  /** False once it is time to replace the token, which is shortly before it expires. */
  isFresh(): boolean;
  isUnexpired(): boolean;
  /** Takes in the reply to a request sent at `askedAt`. Gives undefined if it lacks what this transport needs. */
  accept(tokens: Partial<SessionTokens>, askedAt: number, retryFor?: number): Accepted | undefined;
}

interface Held {
  readonly lease?: Lease;
  readonly token?: string;
}

export function createAccessToken({ transport }: Settings, store: Store): AccessToken {
  let inMemory: Held = {};

  function held(): Held {
    const { session, lease } = store.current();
    const candidate = transport === 'cookie' ? { lease } : inMemory;
    return candidate.lease?.sessionId === session?.sessionId ? candidate : {};
  }

  function hasLeaseThat(test: (lease: Lease) => boolean): boolean {
    const { lease } = held();
    return lease ? test(lease) : false;
  }

  function accept(tokens: Partial<SessionTokens>, askedAt: number, retryFor?: number): Accepted | undefined {
    const { user_id: userId, session_id: sessionId, expires_in: seconds = 0 } = tokens;
    if (!userId || !sessionId) return undefined;
    const session = { userId, sessionId };
    const leaseId = randomId();
    const lease = { id: leaseId, sessionId, since: askedAt, seconds, retryFor };
    if (transport === 'cookie') return { leaseId, item: { session, lease } };

    const { access_token: token, refresh_token: refreshToken, device_token: deviceToken } = tokens;
    if (!token) return undefined;
    inMemory = { token, lease: { ...lease, tick: performance.now() } };
    if (transport === 'hybrid') return { leaseId, item: { session } };
    return refreshToken ? { leaseId, item: { session, refreshToken, deviceToken } } : undefined;
  }

  return {
    value: () => held().token,
    leaseId: () => held().lease?.id,
    currentLease: () => held().lease,
    isFresh: () => hasLeaseThat(isFresh),
    isUnexpired: () => hasLeaseThat(isUnexpired),
    accept,
  };
}
