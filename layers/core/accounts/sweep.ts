import { inBatches } from '../platform/in-batches.ts';
import { hashUserId } from '../platform/table/item-keys.ts';
import { endSessions } from '../sessions/end-sessions.ts';
import type { LiveSession } from '../sessions/session.ts';
import { listUnendedSessions, raiseSessionClaims } from '../sessions/session-store.ts';
import { leaveRoomForPinned } from '../tokens/claims.ts';
import type { Account } from './account.ts';
import { markSwept } from './account-store.ts';

/** Sessions from a later login are never doomed, so a sweep is safe to run late, twice, or beside another. */
export const isDoomed = (session: LiveSession, account: Account): boolean =>
  session.epoch < account.epoch && session.sessionId !== account.sparedSessionId;

/** Brings every session in line with the account. Refresh never reads the account, so it relies on this. */
export async function finishPendingSweep(account: Account): Promise<void> {
  if (!account.pendingSweep) return;
  const sessions = await listUnendedSessions(hashUserId(account.userId));
  const isOutdated = (session: LiveSession): boolean => session.cv < account.cv;
  // A session may neither keep its old claims nor drop its pinned ones, so it ends if both don't fit a cookie.
  const mustEnd = (session: LiveSession): boolean =>
    isDoomed(session, account) || (isOutdated(session) && !leaveRoomForPinned(account.claims, session));
  const outdated = sessions.filter((session) => isOutdated(session) && !mustEnd(session));
  await endSessions(sessions.filter(mustEnd), 'account_changed');
  await inBatches(outdated, (session) => raiseSessionClaims(session, account.claims, account.cv));
  await markSwept(account);
}
