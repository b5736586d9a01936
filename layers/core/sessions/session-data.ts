import * as v from 'valibot';
import { Refusal } from '../contract/errors.ts';
import { EXACT_NUMBER_ADVICE, hasInexactNumber } from '../contract/exact-numbers.ts';
import { jsonBytes } from '../contract/input.ts';
import { type SessionAddress, sessionDataKey } from '../platform/table/item-keys.ts';
import { deleteItem, getItem, putItem, ttlAt } from '../platform/table/table.ts';
import { ifInForce } from './mass-ending.ts';
import { isUsable, type LiveSession } from './session.ts';
import { getSession } from './session-store.ts';

const MAX_DATA_BYTES = 65_536;

export const sessionDataSchema = v.pipe(
  v.unknown(),
  v.check((data) => jsonBytes(data) <= MAX_DATA_BYTES, `must be at most ${MAX_DATA_BYTES} bytes of JSON`),
  v.check((data) => !hasInexactNumber(data), `has ${EXACT_NUMBER_ADVICE}`),
);

const notFound = (): Refusal =>
  new Refusal('session_not_found', 'The user has no live session with this id.');

export async function requireSession(address: SessionAddress): Promise<LiveSession> {
  const session = await ifInForce(await getSession(address));
  if (!session) throw notFound();
  return session;
}

export async function getSessionData(address: SessionAddress): Promise<unknown> {
  await requireSession(address);
  const item = await getItem<{ data: string }>(sessionDataKey(address));
  return item ? JSON.parse(item.data) : null;
}

/** The data is an item of its own, so that it never makes a refresh cost more. */
export async function setSessionData(address: SessionAddress, data: unknown): Promise<void> {
  const session = await requireSession(address);
  const key = sessionDataKey(address);
  if (data === null) return deleteItem(key);
  await putItem(key, { data: JSON.stringify(data), ttl: ttlAt(session.absoluteExpiresAt) });
  // Deleting a user ends the sessions and then erases their data, so one of us sees the other.
  if (isUsable(await getSession(address), Date.now())) return;
  await deleteItem(key);
  throw notFound();
}
