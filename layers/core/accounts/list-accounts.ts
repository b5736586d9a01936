import * as v from 'valibot';
import { jsonBytes, optional, text } from '../contract/input.ts';
import { ACCOUNT, type ItemKey } from '../platform/table/item-keys.ts';
import { scanStep } from '../platform/table/scan.ts';
import type { Account } from './account.ts';

/** Sessions and counters lie between the accounts. These bound a page's cost, however many there are. */
const ITEMS_PER_USER = 4;
const MIN_STEP = 100;
const MAX_STEPS = 10;
/** Well under Lambda's 6 MB for a reply, which accounts with many passkeys could otherwise fill. */
const MAX_PAGE_BYTES = 4_000_000;

const FROM_A_PAGE = 'must be the cursor of an earlier page';
const keyPart = v.pipe(v.string(FROM_A_PAGE), v.regex(/^[\w#-]{1,128}$/, FROM_A_PAGE));

export const cursorSchema = optional(
  v.pipe(
    text,
    v.transform((cursor) => Buffer.from(cursor, 'base64url').toString().split(' ')),
    v.check((parts) => parts.length === 2 && parts.every((part) => v.is(keyPart, part)), FROM_A_PAGE),
    v.transform(([pk = '', sk = '']): ItemKey => ({ pk, sk })),
  ),
);

const cursorOf = ({ pk, sk }: ItemKey): string => Buffer.from(`${pk} ${sk}`).toString('base64url');

function countThatFits(accounts: readonly Account[]): number {
  let bytes = 0;
  for (const [index, account] of accounts.entries()) {
    bytes += jsonBytes(account);
    if (bytes > MAX_PAGE_BYTES) return index;
  }
  return accounts.length;
}

/** Up to `limit` accounts in the table's own order. It needs no index, so it finds what any release stored. */
export async function listAccounts(
  limit: number,
  start: ItemKey | undefined,
  tableSuffix?: string,
): Promise<{ accounts: Account[]; cursor: string | null }> {
  const step = { sortKey: ACCOUNT, limit: Math.max(MIN_STEP, limit * ITEMS_PER_USER), tableSuffix };
  const found: (Account & ItemKey)[] = [];
  let after = start;
  for (let steps = 0; steps < MAX_STEPS && found.length < limit; steps++) {
    const { items, next } = await scanStep<Account>({ ...step, after });
    found.push(...items);
    after = next;
    if (!after) break;
  }
  const count = countThatFits(found.slice(0, limit));
  const last = found.length > count ? found[count - 1] : after;
  return { accounts: found.slice(0, count), cursor: last ? cursorOf(last) : null };
}
