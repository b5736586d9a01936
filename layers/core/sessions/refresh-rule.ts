import { hashRetryKey, hashSecret, type RefreshToken, successorOf } from '../tokens/refresh-token.ts';
import { carriesBy, expiryOf, type LiveSession, type StoredSession } from './session.ts';

export interface RefreshAttempt {
  readonly token: RefreshToken;
  readonly viaCookie: boolean;
  /** Any of them may match. A rotation records the first. */
  readonly retryKeys: readonly string[];
  /** The nonce that this request writes if it rotates, by which it knows its own write. */
  readonly nonce: string;
  readonly now: number;
  readonly graceMs: number;
  /** Every session that began by this time has been ended. */
  readonly massEndingAt: number;
}

export type RefusalReason = 'unknown' | 'expired' | 'revoked' | 'token_reuse' | 'account_deleted';

export type RefreshVerdict =
  | { readonly outcome: 'refuse'; readonly reason: RefusalReason }
  /** The same successor again. */
  | { readonly outcome: 'repeat'; readonly session: LiveSession; readonly successor: RefreshToken }
  /** `hold` gives an access token and leaves the cookie. `overtaken` is a request whose own write is old news. */
  | { readonly outcome: 'rotate' | 'hold' | 'overtaken' | 'theft'; readonly session: LiveSession };

/**
 * Tabs share a cookie and can't take turns. A reply that repeats the current token may still be on its way,
 * and must land before the token rotates again. So a cookie that was sent out after this time is held.
 */
export const holdIfSentAfter = ({ now, graceMs }: RefreshAttempt): number => now - 3 * graceMs;

/** How much longer the current cookie is held; zero or less if it may rotate. */
export const holdLeftMs = ({ rotatedAt = 0, repeatedAt = 0 }: LiveSession, attempt: RefreshAttempt): number =>
  Math.max(rotatedAt, repeatedAt) - holdIfSentAfter(attempt);

const isWithinGrace = ({ rotatedAt = 0 }: LiveSession, { now, graceMs }: RefreshAttempt): boolean =>
  graceMs > 0 && now < rotatedAt + graceMs;

/**
 * A cookie that is repeated after the grace is held anew. That stops once the browser has shown that it has the
 * cookie, or else a thief with a retry key could put off for ever the rotation that exposes them.
 */
export const restartsHold = (session: LiveSession, attempt: RefreshAttempt): boolean =>
  attempt.viaCookie && attempt.graceMs > 0 && !isWithinGrace(session, attempt) && !session.isReceived;

const refuse = (reason: RefusalReason): RefreshVerdict => ({ outcome: 'refuse', reason });

function mayRepeat(session: LiveSession, attempt: RefreshAttempt): boolean {
  const isOwnWrite = session.nonce === attempt.nonce;
  const isRetry = attempt.retryKeys.some((key) => hashRetryKey(attempt.token, key) === session.retryKeyHash);
  return isOwnWrite || isWithinGrace(session, attempt) || isRetry;
}

/** What a presented refresh token earns. Only hashes are compared, so timing tells nothing of a secret. */
export function decideRefresh(session: StoredSession | undefined, attempt: RefreshAttempt): RefreshVerdict {
  if (!session || !carriesBy(session, attempt.viaCookie)) return refuse('unknown');
  if (session.ended === 'token_reuse' || session.ended === 'expired' || session.ended === 'account_deleted') {
    return refuse(session.ended);
  }
  if (session.ended || session.liveSince <= attempt.massEndingAt) return refuse('revoked');
  if (attempt.now >= expiryOf(session)) return refuse('expired');

  const presented = hashSecret(attempt.token);
  if (presented === session.secretHash) {
    const isHeld = attempt.viaCookie && holdLeftMs(session, attempt) > 0;
    return { outcome: isHeld ? 'hold' : 'rotate', session };
  }
  if (presented === session.parentHash && session.nonce && mayRepeat(session, attempt)) {
    return { outcome: 'repeat', session, successor: successorOf(attempt.token, session.nonce) };
  }
  if (hashSecret(successorOf(attempt.token, attempt.nonce)) === session.parentHash) {
    return { outcome: 'overtaken', session };
  }
  return { outcome: 'theft', session };
}
