// What the table holds: put back before each run, and described so that two runs can be compared.
import { isDeepStrictEqual } from 'node:util';
import { nameKey } from '../../../layers/core/platform/table/item-keys.ts';

/** They count writes or tell the time, so a repeat may leave them higher. */
const BOOKKEEPING = new Set([
  ...[
    'mv',
    'writeId',
    'news',
    'epoch',
    'cv',
    'claimEdits',
    'ev',
    'cutoff',
    'ownEndings',
    'createdAt',
    'expiresAt',
  ],
  // A sweep's mark may stay, as may that of a signup. Whether the sessions have ended is checked on the sessions.
  ...['pendingSweep', 'lostWays', 'isUnfinished'],
]);
const RANDOM = /^(userId|passwordHash|recoveryHashes|sealedCodes)$/;

/** Makes the table hold `wanted` and nothing else. */
export async function restore(table, wanted) {
  const present = await table.items();
  const isAt = (item) => (other) => other.pk === item.pk && other.sk === item.sk;
  await table.write(
    wanted.filter((item) => !isDeepStrictEqual(item, present.find(isAt(item)))),
    present.filter((item) => !wanted.some(isAt(item))),
  );
}

export const accountsIn = (items) => items.filter(({ sk }) => sk === 'account');

/** The accounts, in which a random value that `earlier` does not hold reads `new`. */
export function describeAccounts(items, earlier) {
  const known = JSON.stringify(earlier);
  const steady = (value) =>
    Array.isArray(value) ? value.map(steady) : known.includes(value) ? value : 'new';
  const text = JSON.stringify(accountsIn(items), (field, value) => {
    if (field === 'pk' || BOOKKEEPING.has(field)) return undefined;
    return RANDOM.test(field) ? steady(value) : value;
  });
  return JSON.parse(text).toSorted((one, other) => String(one.username).localeCompare(other.username));
}

/** The name items that the table has, and those that its accounts call for. */
export function namesIn(items) {
  const due = {};
  const claim = (name, fields) => {
    due[nameKey(name).pk] = { ...due[nameKey(name).pk], ...fields };
  };
  for (const { userId, username, foldedName = username, email, emailVerified, identities } of accountsIn(
    items,
  )) {
    if (foldedName) claim(foldedName, { userId });
    if (emailVerified) claim(email, { addressOf: userId, countedAs: foldedName });
    for (const { issuer, subject } of identities ?? [])
      claim(JSON.stringify([issuer, subject]), { identityOf: userId });
  }
  const held = items
    .filter(({ sk }) => sk === 'name')
    .map(({ pk, userId, addressOf, countedAs, identityOf }) => [
      pk,
      { userId, addressOf, countedAs, identityOf },
    ]);
  return { held: Object.fromEntries(held), due };
}

export const sessionIn = (items, { session_id }) => items.find(({ sk }) => sk === `session#${session_id}`);
