import { ALIAS, aliasKey, hashUserId, hashUsername, userPartition } from '../platform/table/item-keys.ts';
import { getItem, putItem, type Query, queryAll, startingWith, ttlAt } from '../platform/table/table.ts';
import { type Account, filedNameOf } from './account-store.ts';
import { KNOWN_FOR_MS } from './guessing/counter.ts';

/** Records a name that the authenticator accepted for a user, so that its guesses can be found by the id. */
export async function putAlias(userId: string, name: string): Promise<void> {
  await putItem(aliasKey(hashUserId(userId), name), { ttl: ttlAt(Date.now() + KNOWN_FOR_MS) });
}

export const hasAlias = async (userHash: string, name: string): Promise<boolean> =>
  (await getItem(aliasKey(userHash, name))) !== undefined;

export const aliasesOf = (userId: string): Query => startingWith(userPartition(hashUserId(userId)), ALIAS);

/** The hash of each name under which guesses at this user's password are counted. */
export async function nameHashesOf(userId: string, account: Account | undefined): Promise<string[]> {
  const aliases = await queryAll<object>(aliasesOf(userId));
  const own = account && filedNameOf(account);
  return [...aliases.map(({ sk }) => sk.slice(ALIAS.length)), ...(own ? [hashUsername(own)] : [])];
}
