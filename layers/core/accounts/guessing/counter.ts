import { randomBytes } from 'node:crypto';
import { Refusal } from '../../contract/errors.ts';
import type { ItemKey } from '../../platform/table/item-keys.ts';
import { getItem, ttlAt, updateItem } from '../../platform/table/table.ts';

/**
 * A sliding window, kept as a set of attempt ids that each begin with their time. Unlike a number, a set is
 * not counted twice when the SDK repeats a write.
 */
export interface Counter {
  readonly key: ItemKey;
  readonly limit: number;
  readonly windowMs: number;
}

interface CounterItem {
  readonly attempts?: Set<string>;
  /** In seconds, as it doubles as the TTL. */
  readonly knownUntil?: number;
}

const ROUNDS = 3;

export const newAttemptId = (): string =>
  `${Math.floor(Date.now() / 1000).toString(36)}.${randomBytes(4).toString('base64url')}`;

const timeOf = (attemptId: string): number => Number.parseInt(attemptId, 36) * 1000;

function tooMany(waitMs: number): Refusal {
  const retryAfterSeconds = Math.max(1, Math.ceil(waitMs / 1000));
  const description = `Too many attempts. Try again in ${retryAfterSeconds} seconds.`;
  return new Refusal('too_many_attempts', description, { retryAfterSeconds });
}

export async function uncount({ key }: Counter, attemptIds: readonly string[]): Promise<void> {
  await updateItem(key, {
    update: 'DELETE #attempts :attempts',
    condition: 'attribute_exists(#pk)',
    values: { attempts: new Set(attemptIds) },
  });
}

/** Takes a place in the window atomically, or refuses with `too_many_attempts`. */
export async function count(counter: Counter, attemptId: string): Promise<{ isKnown: boolean }> {
  const { key, limit, windowMs } = counter;
  for (let round = 1; round <= ROUNDS; round++) {
    const now = Date.now();
    const counted = await updateItem<CounterItem>(key, {
      update: 'SET #v = :format, #ttl = if_not_exists(#knownUntil, :ttl) ADD #attempts :attempts',
      condition: 'attribute_not_exists(#attempts) OR size(#attempts) < :limit OR contains(#attempts, :id)',
      values: { id: attemptId, attempts: new Set([attemptId]), limit, ttl: ttlAt(now + windowMs) },
    });
    if (counted) return { isKnown: now < (counted.knownUntil ?? 0) * 1000 };

    const attempts = [...((await getItem<CounterItem>(key))?.attempts ?? [])];
    const aged = attempts.filter((id) => timeOf(id) + windowMs <= now);
    if (attempts.length - aged.length >= limit) {
      throw tooMany(Math.min(...attempts.map(timeOf)) + windowMs - now);
    }
    if (aged.length > 0) await uncount(counter, aged);
  }
  // Others keep taking each place that comes free.
  throw tooMany(0);
}

/** Takes an attempt back and marks the counter's source as one that has signed in. */
export async function uncountAndKnow({ key }: Counter, attemptId: string, until: number): Promise<void> {
  await updateItem(key, {
    update: 'SET #v = :format, #knownUntil = :until, #ttl = :until DELETE #attempts :attempts',
    values: { until: ttlAt(until), attempts: new Set([attemptId]) },
  });
}
