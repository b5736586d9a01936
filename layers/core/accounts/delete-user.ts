// Both ways to erase a user keep logins out, end the sessions, erase what lies beside the account, and remove the
// account last. Tombstones and the notice stay until they expire, since authorizers and logins need them and they
// hold nothing about the person.
import { acting } from '../platform/audit/acting.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { settings } from '../platform/settings.ts';
import { hashUserId, LINK, SESSION_DATA, TICKET, userPartition } from '../platform/table/item-keys.ts';
import { deleteMatching, startingWith } from '../platform/table/table.ts';
import { endSession, endSessions, endUsersSessions } from '../sessions/end-sessions.ts';
import { listUnendedSessions, shortenSession } from '../sessions/session-store.ts';
import { type Account, isStillAt, markOf } from './account.ts';
import { getAccount } from './account-store.ts';
import { aliasesOf, nameHashesOf } from './aliases.ts';
import { leaveChangeNotice } from './change-notice.ts';
import { forgetGuesses, forgetSignIns } from './guessing/generation.ts';
import { clearCodeGuesses } from './guessing/limits.ts';
import { isBuiltInId } from './identifiers.ts';
import { changeOwnAccount, hasLostAccount, type SignedInUser } from './own-account.ts';
import { sessionEnded } from './session-account.ts';
import { changeAccount, changedMeanwhile } from './writer/change-account.ts';
import type { Cause } from './writer/news.ts';

/** Long enough to repeat a request that has timed out. */
const LAST_SESSION_MS = 60_000;

const eraseAll = (userId: string, kind: string): Promise<void> =>
  deleteMatching(startingWith(userPartition(hashUserId(userId)), kind));

async function eraseBelongings(
  userId: string,
  account: Account | undefined,
  forget = forgetGuesses,
): Promise<void> {
  for (const kind of [SESSION_DATA, LINK, TICKET]) await eraseAll(userId, kind);
  if (settings().signIn) await clearCodeGuesses(userId);
  for (const nameHash of await nameHashesOf(userId, account)) await forget(nameHash);
  await deleteMatching(aliasesOf(userId));
}

/** If it is interrupted, the user stays banned until the admin repeats it. */
export async function deleteUser(userId: string): Promise<void> {
  await leaveChangeNotice(userId);
  // The ban keeps new logins out while the rest goes. An outside id gets a record for it, whose end is announced.
  const banned = await changeAccount(userId, await getAccount(userId), (account) =>
    account || !isBuiltInId(userId)
      ? { set: { disabled: true, deletedBy: JSON.stringify(acting()) }, endsSessions: true, prevails: true }
      : undefined,
  );
  await eraseBelongings(userId, banned);
  await changeAccount(
    userId,
    await getAccount(userId),
    (account) => account && { erases: true, prevails: true },
  );
  // In case someone lifted the ban meanwhile: a login either sees no account or is seen here.
  await endUsersSessions(hashUserId(userId), 'account_changed');
}

/**
 * A ban would leave nobody to repeat this. So the cut-off stops the logins in flight, and a later login removes the
 * mark. The account is erased only while it has the mark, and no ban, reset or other cut-off has come since.
 */
async function eraseOwnAccount(user: SignedInUser): Promise<void> {
  const { session, ip } = user;
  const { userId, userHash, sessionId } = session;
  await leaveChangeNotice(userId);
  const deletedBy = JSON.stringify({ sessionId, ip, reason: 'self' } satisfies Cause);
  // A repeat keeps the mark, so that it does not stop a first try that is still running.
  const marked = (await changeOwnAccount(user, (account) =>
    account?.deletedBy === deletedBy ? undefined : { set: { deletedBy }, cutsOff: true },
  )) as Account;
  function requireMark(account: Account | undefined): void {
    if (account?.deletedBy !== deletedBy || !isStillAt(markOf(marked), account)) throw changedMeanwhile();
  }

  const others = (await listUnendedSessions(userHash)).filter((other) => other.sessionId !== sessionId);
  // After the list, which then holds no session of a login that has called this off.
  requireMark(await getAccount(userId));
  await endSessions(others, 'account_changed');
  // A directory's user can come back at will, and may share their counters with another spelling of the name.
  await eraseBelongings(userId, marked, settings().authenticatorArn ? forgetSignIns : forgetGuesses);
  // The caller's session outlasts the account, so that it can repeat this. But refresh never reads the account.
  if (!(await shortenSession(session, Date.now() + LAST_SESSION_MS))) throw sessionEnded();
  await changeAccount(userId, marked, (account) => {
    if (!account) return undefined;
    requireMark(account);
    return { erases: true };
  });
}

/** If it is interrupted, the account either still works or is erased, and the same session can repeat it. */
export async function deleteOwnAccount(user: SignedInUser): Promise<void> {
  const { session } = user;
  if (!hasLostAccount(user)) await eraseOwnAccount(user);
  // Only once it is true: this is how a client whose reply was lost finds out.
  await endSession(session, 'account_deleted');
  await bestEffort(
    'erase the data that the last session got meanwhile',
    eraseAll(session.userId, `${SESSION_DATA}${session.sessionId}`),
  );
}
