import { audit } from '../platform/audit/audit.ts';
import { inBatches } from '../platform/in-batches.ts';
import {
  guessedNamePartition,
  hashUserId,
  SESSION_DATA,
  userPartition,
} from '../platform/table/item-keys.ts';
import { deleteItem, type Query, queryPages, startingWith } from '../platform/table/table.ts';
import { endUsersSessions } from '../sessions/end-sessions.ts';
import { deleteAccount, getAccount, writeAccountChange } from './account-store.ts';
import { aliasesOf, nameHashesOf } from './aliases.ts';
import { leaveChangeNotice } from './change-notice.ts';

async function deleteMatching(query: Query): Promise<void> {
  for await (const page of queryPages<object>(query)) await inBatches(page, (item) => deleteItem(item));
}

const forgetGuesses = (nameHash: string): Promise<void> =>
  deleteMatching({ keyCondition: '#pk = :pk', values: { pk: guessedNamePartition(nameHash) } });

/**
 * Erases a user, in an order that lets an interrupted call be repeated. Tombstones and the notice stay until
 * they expire, since authorizers and logins need them and they hold nothing about the person.
 */
export async function deleteUser(userId: string): Promise<void> {
  const userHash = hashUserId(userId);
  await leaveChangeNotice(userId);
  const account = await getAccount(userId);
  // As for any ban, the sessions end first. The ban then keeps new logins out while the rest goes.
  await endUsersSessions(userHash, 'account_changed');
  if (account) await writeAccountChange(userId, { disabled: true, endSessions: {} });
  await endUsersSessions(userHash, 'account_changed');
  await deleteMatching(startingWith(userPartition(userHash), SESSION_DATA));

  for (const nameHash of await nameHashesOf(userId, account)) await forgetGuesses(nameHash);
  await deleteMatching(aliasesOf(userId));
  if (account) await deleteAccount(account);
  // In case someone lifted the ban meanwhile: a login either sees no account or is seen here.
  await endUsersSessions(userHash, 'account_changed');
  audit('user_deleted', { userId });
}
