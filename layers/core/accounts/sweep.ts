import { bestEffort } from '../platform/audit/log.ts';
import { accountKey, hashUserId } from '../platform/table/item-keys.ts';
import { updateItem } from '../platform/table/table.ts';
import { inBatches } from '../platform/together.ts';
import { endSessions } from '../sessions/end-sessions.ts';
import type { LiveSession } from '../sessions/session.ts';
import { listUnendedSessions, raiseSessionClaims } from '../sessions/session-store.ts';
import { leaveRoomForPinned } from '../tokens/claims.ts';
import { amrOf } from '../tokens/session-claims.ts';
import type { Account } from './account.ts';

/** An earlier release kept only the kind of way in, so its sessions end with any of that kind. */
const beganWith = (session: LiveSession, via: string): boolean =>
  session.via === undefined ? amrOf(session).some((word) => via.startsWith(`${word}.`)) : session.via === via;

/** Sessions from a later login are never doomed, so a sweep is safe to run late, twice, or beside another. */
export function isDoomed(session: LiveSession, account: Account): boolean {
  const { epoch, sparedSessionId, pendingSweep, lostWays = [] } = account;
  const hasLostItsWay = lostWays.some(
    ({ via, except }) => session.sessionId !== except && beganWith(session, via),
  );
  return (
    (session.epoch < epoch && session.sessionId !== sparedSessionId) || (!!pendingSweep && hasLostItsWay)
  );
}

/** This is no change to the account, and a later change keeps its own mark. */
const markSwept = ({ userId, pendingSweep }: Account): Promise<unknown> =>
  updateItem(accountKey(userId), {
    update: 'REMOVE #pendingSweep, #lostWays',
    condition: '#pendingSweep = :pendingSweep',
    values: { pendingSweep },
  });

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
  // It fails whenever it meets a transaction on the account, and a mark that stays only costs another sweep.
  await bestEffort('mark a sweep as done', markSwept(account));
}
