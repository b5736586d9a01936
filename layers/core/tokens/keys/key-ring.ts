import { describeError } from '../../contract/errors.ts';
import { log } from '../../platform/audit/log.ts';
import { type KeyList, type StoredKey, signingKeyOf } from './key-list.ts';
import { readKeyList } from './key-secret.ts';

const SIGNER_MAX_AGE_MS = 30_000;
const RIDE_OUT_MS = 3600_000;
/** Spares most requests the wait for a service that has just failed. */
const RETRY_AFTER_MS = 20_000;

let held: { keys: KeyList; readAt: number; failedAt?: number } | undefined;

/** The key list, no older than asked unless Secrets Manager is down, and never older than an hour. */
export async function keysNoOlderThan(maxAgeMs: number): Promise<KeyList> {
  const now = Date.now();
  const usable = held && now - held.readAt < RIDE_OUT_MS ? held : undefined;
  if (usable && now - usable.readAt < maxAgeMs) return usable.keys;
  if (usable?.failedAt !== undefined && now - usable.failedAt < RETRY_AFTER_MS) return usable.keys;
  try {
    held = { keys: await readKeyList(), readAt: now };
    return held.keys;
  } catch (error) {
    if (!usable) throw error;
    usable.failedAt = Date.now();
    log.warn('Going on with the signing keys read earlier', { error: describeError(error) });
    return usable.keys;
  }
}

/** For the instance that has just written the list, and so need not wait to learn of it. */
export function holdKeys(keys: KeyList): void {
  held = { keys, readAt: Date.now() };
}

export const currentSigningKey = async (): Promise<StoredKey> =>
  signingKeyOf(await keysNoOlderThan(SIGNER_MAX_AGE_MS), Date.now());
