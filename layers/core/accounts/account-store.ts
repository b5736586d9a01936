import { randomUUID } from 'node:crypto';
import { accountKey, nameKey } from '../platform/table/item-keys.ts';
import { type Condition, deleteItem, getItem, putItem, updateItem } from '../platform/table/table.ts';
import { isBuiltInId } from './identifiers.ts';

/** A built-in account or, with no name and password, what is stored about an outside id. */
export interface Account {
  readonly userId: string;
  readonly username?: string;
  /** The name under which it is filed, where that is not `username`. */
  readonly foldedName?: string;
  readonly passwordHash?: string;
  /** As JSON. */
  readonly claims: string;
  readonly cv: number;
  readonly disabled?: boolean;
  readonly createdAt: number;
  /** Rises when existing sessions must end: those from an earlier epoch are doomed. */
  readonly epoch: number;
  /** The session that changed the password, and so outlives the rise of the epoch. */
  readonly sparedSessionId?: string | null;
  /** Names a change that has not yet reached every session. */
  readonly pendingSweep?: string;
}

export interface AccountChange {
  readonly claims?: string;
  readonly passwordHash?: string;
  readonly disabled?: boolean;
  /** Dooms every session so far, or all but one. */
  readonly endSessions?: { readonly except?: string };
}

export const getAccount = (userId: string): Promise<Account | undefined> => getItem(accountKey(userId));

export const filedNameOf = (account: Account): string | undefined => account.foldedName ?? account.username;

/** Says whether the name was free. The account comes first, so that a name never points at nothing. */
export async function insertAccount(account: Account & { readonly username: string }): Promise<boolean> {
  const { userId, username, foldedName = username } = account;
  await putItem(accountKey(userId), account, { condition: 'attribute_not_exists(#pk)' });
  const isFreeOrOwnWrite = 'attribute_not_exists(#pk) OR #userId = :userId';
  const claimed = await putItem(
    nameKey(foldedName),
    { userId },
    { condition: isFreeOrOwnWrite, values: { userId } },
  );
  if (!claimed) await deleteItem(accountKey(userId));
  return claimed;
}

/** The name goes first: the account is the only record of which name to free. */
export async function deleteAccount(account: Account): Promise<void> {
  const { userId } = account;
  const name = filedNameOf(account);
  if (name) await deleteItem(nameKey(name), { condition: '#userId = :userId', values: { userId } });
  await deleteItem(accountKey(userId));
}

/**
 * Writes a change and marks its sweep as pending, in one step. An outside id gets a record if it has none.
 * Gives undefined if a built-in account is missing or the condition fails.
 */
export function writeAccountChange(
  userId: string,
  { claims, passwordHash, disabled, endSessions }: AccountChange,
  only: Condition = { condition: isBuiltInId(userId) ? 'attribute_exists(#pk)' : undefined },
): Promise<Account | undefined> {
  const sparedSessionId = endSessions && (endSessions.except ?? null);
  const fields = { userId, claims, passwordHash, disabled, sparedSessionId, pendingSweep: randomUUID() };
  const assignments = [
    '#v = :format',
    '#createdAt = if_not_exists(#createdAt, :now)',
    ...(claims === undefined ? ['#claims = if_not_exists(#claims, :noClaims)'] : []),
    ...Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : `#${name} = :${name}`)),
  ];
  return updateItem(accountKey(userId), {
    update: `SET ${assignments} ADD #cv :cvStep, #epoch :epochStep`,
    condition: only.condition,
    values: {
      ...only.values,
      ...fields,
      now: Date.now(),
      noClaims: '{}',
      cvStep: claims === undefined ? 0 : 1,
      epochStep: endSessions ? 1 : 0,
    },
  });
}

/** A later change keeps its own mark. */
export async function markSwept({ userId, pendingSweep }: Account): Promise<void> {
  await updateItem(accountKey(userId), {
    update: 'REMOVE #pendingSweep',
    condition: '#pendingSweep = :pendingSweep',
    values: { pendingSweep },
  });
}
