import { describeError } from '../../contract/errors.ts';
import { RIDE_OUT_MS } from '../../contract/key-copy.ts';
import { log } from '../../platform/audit/log.ts';
import { sendOptions, withDeadline } from '../../platform/aws/deadline.ts';
import { type KeyList, type StoredKey, signingKeyOf } from './key-list.ts';
import { readKeysAndMassEnding } from './key-secret.ts';

const SIGNER_MAX_AGE_MS = 30_000;
/** Spares most requests the wait for a service that has just failed. */
const RETRY_AFTER_MS = 20_000;
/** A client that was refused can't go on without the newest key, so it does not wait as long for another try. */
const REREAD_RETRY_AFTER_MS = 1000;
/** The caller has already spent a refresh token, and must have time left to deliver the next. */
const REREAD_TIMEOUT_MS = 2000;
/** `jwks` keeps its list for 5 s, a cache in front of it for 5 more, and a verifier asks at most every 10 s. */
const KNOWN_TO_ALL_MS = 20_000;
/** Past `REREAD_RETRY_AFTER_MS`, so that the client's next refresh causes a read. */
const UNCONFIRMED_SECONDS = 2;

let held: { keys: KeyList; readAt: number; failedAt?: number } | undefined;
let massEndingAt = 0;

/** When every session was last ended, or 0, as of the last read of the keys. */
export const massEndingInSecret = (): number => massEndingAt;

/** The key list, no older than asked unless Secrets Manager is down, and never older than an hour. */
export async function keysNoOlderThan(maxAgeMs: number, retryAfterMs = RETRY_AFTER_MS): Promise<KeyList> {
  const now = Date.now();
  const usable = held && now - held.readAt < RIDE_OUT_MS ? held : undefined;
  if (usable && now - usable.readAt < maxAgeMs) return usable.keys;
  if (usable?.failedAt !== undefined && now - usable.failedAt < retryAfterMs) return usable.keys;
  try {
    const { keys, sessionsEndedAt } = await readKeysAndMassEnding();
    held = { keys, readAt: now };
    // A read of the secret may give an older version than the read before it.
    massEndingAt = Math.max(massEndingAt, sessionsEndedAt);
    return held.keys;
  } catch (error) {
    if (!usable) throw error;
    usable.failedAt = Date.now();
    log.warn('Going on with the signing keys read earlier', { error: describeError(error) });
    return usable.keys;
  }
}

/** Whether the last read of the secret failed, so that the list which is held may have been revoked. */
export const isRidingOut = (): boolean => held?.failedAt !== undefined;

/** For the instance that has just written the list, and so need not wait to learn of it. */
export function holdKeys(keys: KeyList): void {
  held = { keys, readAt: Date.now() };
}

export const currentSigningKey = async (): Promise<StoredKey> =>
  signingKeyOf(await keysNoOlderThan(SIGNER_MAX_AGE_MS), Date.now());

/** For how much longer a verifier may refuse this key's tokens. Only an emergency key signs unannounced. */
function secondsUntilKnown({ emergency, signsFrom }: StoredKey): number | undefined {
  const leftMs = KNOWN_TO_ALL_MS - Math.max(0, Date.now() - signsFrom);
  return emergency && leftMs > 0 ? Math.ceil(leftMs / 1000) : undefined;
}

/**
 * The key that signs according to the secret as it is now, or the one that is held if that can't be learnt quickly.
 * A refusal of its tokens is not final for `retryFor` seconds.
 */
export async function rereadSigningKey(fallback: StoredKey): Promise<{ key: StoredKey; retryFor?: number }> {
  const deadlines = [AbortSignal.timeout(REREAD_TIMEOUT_MS), sendOptions().abortSignal ?? []].flat();
  const keys = await withDeadline(AbortSignal.any(deadlines), () =>
    keysNoOlderThan(0, REREAD_RETRY_AFTER_MS),
  ).catch(() => undefined);
  const key = keys ? signingKeyOf(keys, Date.now()) : fallback;
  const isConfirmed = keys !== undefined && !isRidingOut();
  return { key, retryFor: secondsUntilKnown(key) ?? (isConfirmed ? undefined : UNCONFIRMED_SECONDS) };
}
