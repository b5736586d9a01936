import { randomBytes } from 'node:crypto';
import { getItems } from '../../platform/table/get-items.ts';
import { hashUsername, type ItemKey, isSameKey } from '../../platform/table/item-keys.ts';
import { ttlAt, updateItem } from '../../platform/table/table.ts';

/** How long after its last login an address or a device still counts as one that the owner uses. */
export const KNOWN_FOR_MS = 365 * 86_400_000;

/** A counter's item, as far as it has been read. */
export interface Tally {
  readonly key: ItemKey;
  /** Ids that each begin with their time. Unlike a number, a set is not counted twice when the SDK retries. */
  readonly attempts?: ReadonlySet<string>;
  /** For an address or a device that has signed in. In seconds, as it doubles as the TTL. */
  readonly knownUntil?: number;
  /** The name's generation at that login. */
  readonly knownIn?: string | null;
  /** The spelling of the name at that login, as `spellingMark` gives it. */
  readonly knownAs?: string | null;
}

/** A sliding window. */
export interface Counter extends Tally {
  readonly limit: number;
  readonly windowMs: number;
  /** If there is one, attempts of any other generation don't count. */
  readonly generation?: string;
}

/** The items of an address and a device that have signed in, and what they are to record of that login. */
export interface Recognition extends Required<Pick<Tally, 'knownIn' | 'knownAs'>> {
  readonly keys: readonly ItemKey[];
}

export function newAttemptId(generation: string | undefined): string {
  const time = Math.floor(Date.now() / 1000).toString(36);
  return [time, randomBytes(4).toString('base64url'), generation].filter(Boolean).join('.');
}

const timeOf = (attemptId: string): number => Number.parseInt(attemptId, 36) * 1000;

const stillCounts = ({ windowMs, generation }: Counter, attemptId: string): boolean =>
  Date.now() < timeOf(attemptId) + windowMs && (!generation || attemptId.endsWith(`.${generation}`));

export const lapsedAttempts = (counter: Counter): string[] =>
  [...(counter.attempts ?? [])].filter((id) => !stillCounts(counter, id));

/** How long until the counter has room for one more attempt: 0 if it has now. */
export function msUntilRoom(counter: Counter): number {
  const times = [...(counter.attempts ?? [])].filter((id) => stillCounts(counter, id)).map(timeOf);
  const blocking = times.sort((a, b) => a - b).at(-counter.limit);
  return blocking === undefined ? 0 : Math.max(1, blocking + counter.windowMs - Date.now());
}

/**
 * A directory may take two spellings of a name for two users. They share their counters, but a login as one
 * must not make anyone known as the other. The folded spelling has no mark.
 */
export const spellingMark = (unfoldedName: string | undefined): string | null =>
  unfoldedName ? hashUsername(unfoldedName) : null;

export const isKnown = (tally: Tally | undefined): tally is Tally =>
  Date.now() < (tally?.knownUntil ?? 0) * 1000;

type Read<Wanted> = Wanted extends Tally ? Wanted & Tally & Pick<Counter, 'generation'> : undefined;

/** Fills in what the table holds at each key, in one call. An undefined one keeps its place in the list. */
export async function readTallies<const Wanted extends readonly (Tally | undefined)[]>(
  wanted: Wanted,
): Promise<{ [Index in keyof Wanted]: Read<Wanted[Index]> }> {
  const items = await getItems(wanted.flatMap((tally) => tally?.key ?? []));
  const read = wanted.map(
    (tally) => tally && { ...items.find((item) => isSameKey(item, tally.key)), ...tally },
  );
  return read as { [Index in keyof Wanted]: Read<Wanted[Index]> };
}

/** Adds an attempt, and gives the counter with all that got there first. The table puts parallel ones in order. */
export async function count(counter: Counter, attemptId: string): Promise<Counter> {
  const item = await updateItem<Tally>(counter.key, {
    update: 'SET #v = :format, #ttl = if_not_exists(#knownUntil, :ttl) ADD #attempts :attempts',
    values: { attempts: new Set([attemptId]), ttl: ttlAt(Date.now() + counter.windowMs) },
  });
  return { ...counter, attempts: new Set(item?.attempts).difference(new Set([attemptId])) };
}

export async function uncount(key: ItemKey, attemptIds: readonly string[]): Promise<void> {
  if (attemptIds.length === 0) return;
  await updateItem(key, {
    update: 'DELETE #attempts :attempts',
    condition: 'attribute_exists(#pk)',
    values: { attempts: new Set(attemptIds) },
  });
}

/** Takes attempts back, and marks the counter's address or device as one that has signed in. */
export async function uncountAndKnow(
  key: ItemKey,
  attemptIds: readonly string[],
  { knownIn, knownAs }: Recognition,
): Promise<void> {
  const know =
    'SET #v = :format, #knownUntil = :until, #ttl = :until, #knownIn = :knownIn, #knownAs = :knownAs';
  await updateItem(key, {
    update: attemptIds.length > 0 ? `${know} DELETE #attempts :ids` : know,
    values: {
      until: ttlAt(Date.now() + KNOWN_FOR_MS),
      knownIn,
      knownAs,
      ids: new Set(attemptIds),
    },
  });
}
