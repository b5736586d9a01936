import { bestEffort } from '../platform/audit/log.ts';
import { accountKey, hashUserId } from '../platform/table/item-keys.ts';
import { updateItem } from '../platform/table/table.ts';
import { inBatches } from '../platform/together.ts';
import { endSessions } from '../sessions/end-sessions.ts';
import type { LiveSession } from '../sessions/session.ts';
import { getSession, listUnendedSessions, writeSessionClaims } from '../sessions/session-store.ts';
import { amrOf, claimsOf, fitsToken } from '../tokens/session-claims.ts';
import type { Account } from './account.ts';
import { caughtUp, isOutdated } from './claim-edits.ts';
import { catchUpWithProfile } from './session-profile.ts';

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

/** A session may neither keep its old claims nor drop its own or pinned ones, so it can't go on if they don't fit. */
export const lacksRoom = (session: LiveSession, account: Account): boolean =>
  isOutdated(session, account) && !fitsToken(claimsOf({ ...session, ...caughtUp(session, account) }));

/** Gives a session the account's claims and profile. It never goes back to an older version, so sweeps may overlap. */
export async function catchUp(session: LiveSession, account: Account): Promise<LiveSession> {
  if (!isOutdated(session, account)) return catchUpWithProfile(session, account);
  const claims = caughtUp(session, account);
  if (lacksRoom(session, account)) await endSessions([session], 'account_changed');
  else if (!(await writeSessionClaims(session, claims, session.cv))) {
    // Its version has risen, so this ends once it is the account's.
    const latest = await getSession(session);
    if (latest && !latest.ended) return catchUp(latest, account);
  }
  return catchUpWithProfile({ ...session, ...claims }, account);
}

/** Brings every session in line with the account. Refresh never reads the account, so it relies on this. */
export async function finishPendingSweep(account: Account): Promise<void> {
  if (!account.pendingSweep) return;
  const sessions = await listUnendedSessions(hashUserId(account.userId));
  const { doomed = [], others = [] } = Object.groupBy(sessions, (session) =>
    isDoomed(session, account) ? 'doomed' : 'others',
  );
  await endSessions(doomed, 'account_changed');
  await inBatches(others, (session) => catchUp(session, account));
  // It fails whenever it meets a transaction on the account, and a mark that stays only costs another sweep.
  await bestEffort('mark a sweep as done', markSwept(account));
}
