import { describeError } from '../../contract/errors.ts';
import { log } from '../../platform/audit/log.ts';
import { sendOptions, withDeadline } from '../../platform/aws/deadline.ts';
import { type KeyList, type StoredKey, signingKeyOf } from './key-list.ts';
import { readKeyList } from './key-secret.ts';

const SIGNER_MAX_AGE_MS = 30_000;
const RIDE_OUT_MS = 3600_000;
/** Spares most requests the wait for a service that has just failed. */
const RETRY_AFTER_MS = 20_000;
/** The caller has already spent a refresh token, and must have time left to deliver the next. */
const REREAD_TIMEOUT_MS = 2000;
/** `jwks` keeps its list for 5 s, a cache in front of it for 5 more, and a verifier asks at most every 10 s. */
const KNOWN_TO_ALL_MS = 20_000;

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

/** The key that signs according to the secret as it is now, or `fallback` if that can't be learnt quickly. */
export function rereadSigningKey(fallback: StoredKey): Promise<StoredKey> {
  const deadlines = [AbortSignal.timeout(REREAD_TIMEOUT_MS), sendOptions().abortSignal ?? []].flat();
  return withDeadline(AbortSignal.any(deadlines), () => keysNoOlderThan(0)).then(
    (keys) => signingKeyOf(keys, Date.now()),
    () => fallback,
  );
}

/** For how much longer a verifier may refuse this key's tokens. Only an emergency key signs unannounced. */
export function secondsUntilKnown({ emergency, signsFrom }: StoredKey): number | undefined {
  const leftMs = KNOWN_TO_ALL_MS - Math.max(0, Date.now() - signsFrom);
  return emergency && leftMs > 0 ? Math.ceil(leftMs / 1000) : undefined;
}
