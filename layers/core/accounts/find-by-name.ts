import { foldUsername } from '../contract/username.ts';
import { nameKey } from '../platform/table/item-keys.ts';
import { getItem } from '../platform/table/table.ts';
import { together } from '../platform/together.ts';
import { type Account, getAccount } from './account-store.ts';
import { newUserId } from './identifiers.ts';
import { spellingsOf } from './username.ts';

interface Filed {
  readonly name: string;
  readonly userId: string;
}

export interface LocatedName {
  /** The name under which the account is filed, or would be if there were one. */
  readonly name: string;
  readonly readAccount: () => Promise<Account | undefined>;
}

export const getUserIdFiledUnder = async (name: string): Promise<string | undefined> =>
  (await getItem<{ userId: string }>(nameKey(name)))?.userId;

/** Whom a normalised name leads to, in one round trip. */
export async function findFiled(username: string): Promise<Filed | undefined> {
  const found = await together(
    spellingsOf(username).map(async (name) => ({ name, userId: await getUserIdFiledUnder(name) })),
  );
  return found.find((filed): filed is Filed => filed.userId !== undefined);
}

/** It reads even for nobody, so that an unknown name takes as long as a known one. */
const accountOf = (filed: Filed | undefined): Promise<Account | undefined> =>
  getAccount(filed?.userId ?? newUserId());

export const getAccountByName = async (username: string): Promise<Account | undefined> =>
  accountOf(await findFiled(username));

/** Most names can be filed in only one way, and then nothing is read until the account is wanted. */
export async function locateName(username: string): Promise<LocatedName> {
  if (spellingsOf(username).length === 1) {
    return { name: username, readAccount: () => getAccountByName(username) };
  }
  const filed = await findFiled(username);
  return { name: filed?.name ?? foldUsername(username), readAccount: () => accountOf(filed) };
}
