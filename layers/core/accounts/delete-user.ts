import { acting } from '../platform/audit/acting.ts';
import { settings } from '../platform/settings.ts';
import { hashUserId, LINK, SESSION_DATA, TICKET, userPartition } from '../platform/table/item-keys.ts';
import { deleteMatching, startingWith } from '../platform/table/table.ts';
import { endUsersSessions } from '../sessions/end-sessions.ts';
import { getAccount } from './account-store.ts';
import { aliasesOf, nameHashesOf } from './aliases.ts';
import { leaveChangeNotice } from './change-notice.ts';
import { forgetGuesses } from './guessing/generation.ts';
import { clearCodeGuesses } from './guessing/limits.ts';
import { isBuiltInId } from './identifiers.ts';
import { changeAccount } from './writer/change-account.ts';

/**
 * Erases a user, in an order that lets an interrupted call be repeated. Tombstones and the notice stay until
 * they expire, since authorizers and logins need them and they hold nothing about the person.
 */
export async function deleteUser(userId: string): Promise<void> {
  const userHash = hashUserId(userId);
  await leaveChangeNotice(userId);
  // The ban keeps new logins out while the rest goes. An outside id gets a record for it, whose end is announced.
  const banned = await changeAccount(userId, await getAccount(userId), (account) =>
    account || !isBuiltInId(userId)
      ? { set: { disabled: true, deletedBy: JSON.stringify(acting()) }, endsSessions: true, prevails: true }
      : undefined,
  );
  await deleteMatching(startingWith(userPartition(userHash), SESSION_DATA));
  await deleteMatching(startingWith(userPartition(userHash), LINK));
  await deleteMatching(startingWith(userPartition(userHash), TICKET));
  if (settings().signIn) await clearCodeGuesses(userId);

  for (const nameHash of await nameHashesOf(userId, banned)) await forgetGuesses(nameHash);
  await deleteMatching(aliasesOf(userId));
  await changeAccount(
    userId,
    await getAccount(userId),
    (account) => account && { erases: true, prevails: true },
  );
  // In case someone lifted the ban meanwhile: a login either sees no account or is seen here.
  await endUsersSessions(userHash, 'account_changed');
}
