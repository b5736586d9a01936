import type { JWK } from 'jose';
import { describeError } from '../../contract/errors.ts';
import type { KeyCopySettings } from '../../contract/settings.ts';
import { log } from '../../platform/audit/log.ts';
import { settings } from '../../platform/settings.ts';
import { isRecent, type KeyCopy, readCopy } from './copy/copy-object.ts';
import { publicKeysOf, sinceOf } from './key-list.ts';
import { isRidingOut, keysNoOlderThan } from './key-ring.ts';

/** Fresher than the signers, so that a verifier which meets an emergency key can find it here. */
const MAX_AGE_MS = 5000;

let lastCopy: KeyCopy | undefined;
let copyAskedAt = Number.NEGATIVE_INFINITY;

async function recentCopy(): Promise<KeyCopy | undefined> {
  if (Date.now() - copyAskedAt >= MAX_AGE_MS) {
    try {
      lastCopy = (await readCopy(settings<KeyCopySettings>().keyCopy)).copy ?? lastCopy;
    } catch (error) {
      log.warn('The copy of the public keys could not be read either', { error: describeError(error) });
    }
    copyAskedAt = Date.now();
  }
  return lastCopy && isRecent(lastCopy) ? lastCopy : undefined;
}

/** What the JWKS route gives. While the secret can't be read, only the copy in S3 can tell of a revocation. */
export async function servedKeys(): Promise<{ keys: JWK[]; since: number }> {
  const list = await keysNoOlderThan(MAX_AGE_MS);
  const own = { keys: publicKeysOf(list, Date.now()), since: sinceOf(list) };
  const copy = isRidingOut() ? await recentCopy() : undefined;
  return copy && copy.since > own.since ? copy : own;
}
