// What was begun dies with the sessions. Raising an account's `cutoff` voids a change of address that waits, an
// `mfa_token` and a login in flight. It ends no session and voids no reset link, or a thief could block a recovery.
import { actOf, noteActing } from '../platform/audit/acting.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { hashUserId } from '../platform/table/item-keys.ts';
import { endSession, endUsersSessions } from '../sessions/end-sessions.ts';
import type { EndReason, LiveSession } from '../sessions/session.ts';
import { getAccount } from './account-store.ts';
import { leaveChangeNotice } from './change-notice.ts';
import { changeAccount } from './writer/change-account.ts';

export async function cutOff(userId: string, prevails = false): Promise<void> {
  await leaveChangeNotice(userId);
  const read = await getAccount(userId);
  // Another cut-off that won the race has done this one's work.
  await changeAccount(userId, read, (account) =>
    account && account.cutoff === read?.cutoff ? { cutsOff: true, prevails } : undefined,
  );
}

/** Ends a user's sessions and what they began, and says how many ended. */
export async function endAllSessions(userId: string, reason: EndReason, sparedId?: string): Promise<number> {
  const sweep = (): Promise<number> => endUsersSessions(hashUserId(userId), reason, sparedId);
  // Before the cut-off, so that no session begins anything after it. And after, for a login that ended in between.
  const ended = await sweep();
  await cutOff(userId, reason === 'ended_by_admin');
  return ended + (await sweep());
}

export async function logOutEverywhere(session: LiveSession): Promise<void> {
  noteActing({ act: actOf(session) });
  await endAllSessions(session.userId, 'logout', session.sessionId);
  // Last, so that an interrupted call can be repeated with the same token.
  await endSession(session, 'logout');
  await bestEffort('void what a copy of this session began meanwhile', cutOff(session.userId));
}
