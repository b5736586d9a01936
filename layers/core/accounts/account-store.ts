// Reading accounts. Every change to one goes through `writer/change-account.ts`.
import { Refusal } from '../contract/errors.ts';
import { accountKey, accountKeyAt } from '../platform/table/item-keys.ts';
import { getItem } from '../platform/table/table.ts';
import { type Account, isNamed, type NamedAccount } from './account.ts';
import { isBuiltInId } from './identifiers.ts';

export const getAccount = (userId: string): Promise<Account | undefined> => getItem(accountKey(userId));

export const getAccountAt = (userHash: string): Promise<Account | undefined> =>
  getItem(accountKeyAt(userHash));

export const userNotFound = (): Refusal => new Refusal('user_not_found', 'No account has this user id.');

/** An outside id needs no record, but nothing may bring back the id of a deleted account. */
export function requireAccountIfBuiltIn(userId: string, account: Account | undefined): void {
  if (!account && isBuiltInId(userId)) throw userNotFound();
}

export function requireNamed(account: Account | undefined): NamedAccount {
  if (!isNamed(account)) throw userNotFound();
  return account;
}
