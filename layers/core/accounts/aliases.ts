import { ALIAS, aliasKey, hashUserId, hashUsername, userPartition } from '../platform/table/item-keys.ts';
import { getItem, putItem, type Query, queryAll, startingWith, ttlAt } from '../platform/table/table.ts';
import { type Account, filedNameOf } from './account.ts';
import type { Guesser } from './guessing/allowances.ts';
import { KNOWN_FOR_MS, spellingMark } from './guessing/counter.ts';

export type Spelling = Pick<Guesser, 'name' | 'unfoldedName'>;

/** Records a name that the authenticator accepted for a user, so that its guesses can be found by the id. */
export async function putAlias(userId: string, { name, unfoldedName }: Spelling): Promise<void> {
  const alias = { knownAs: spellingMark(unfoldedName), ttl: ttlAt(Date.now() + KNOWN_FOR_MS) };
  await putItem(aliasKey(hashUserId(userId), name), alias);
}

export async function hasAlias(userHash: string, { name, unfoldedName }: Spelling): Promise<boolean> {
  const alias = await getItem<{ knownAs?: string | null }>(aliasKey(userHash, name));
  return alias !== undefined && (alias.knownAs ?? null) === spellingMark(unfoldedName);
}

export const aliasesOf = (userId: string): Query => startingWith(userPartition(hashUserId(userId)), ALIAS);

/** The hash of each name under which guesses at this user's password are counted. */
export async function nameHashesOf(userId: string, account: Account | undefined): Promise<string[]> {
  const aliases = await queryAll<object>(aliasesOf(userId));
  const own = account && filedNameOf(account);
  return [...aliases.map(({ sk }) => sk.slice(ALIAS.length)), ...(own ? [hashUsername(own)] : [])];
}
