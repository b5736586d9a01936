import { randomBytes } from 'node:crypto';
import { exportJWK } from 'jose/key/export';
import { generateKeyPair } from 'jose/key/generate/keypair';
import { audit } from '../../platform/audit/audit.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { settings } from '../../platform/settings.ts';
import { changeKeySecret } from './change-key-secret.ts';
import { publishKeys } from './copy/publish.ts';
import { type KeyList, needsNewKey, PUBLISH_AHEAD_MS, type StoredKey, unretiredKeys } from './key-list.ts';
import { holdKeys } from './key-ring.ts';
import { decodeKeyList } from './key-secret.ts';

async function newKey(signsFrom: number): Promise<StoredKey> {
  const alg = settings().signingAlgorithm;
  const { privateKey } = await generateKeyPair(alg, { extractable: true });
  return { kid: randomBytes(8).toString('hex'), alg, signsFrom, privateJwk: await exportJWK(privateKey) };
}

function audited(event: 'keys_rotated' | 'keys_revoked', keys: KeyList): KeyList {
  audit(event, { kids: keys.map(({ kid }) => kid) });
  return keys;
}

/** For the first deploy. A list that is already there stays as it is. */
export async function ensureFirstKey(): Promise<KeyList> {
  const keys = await changeKeySecret(async (text) =>
    text === undefined ? [await newKey(Date.now())] : decodeKeyList(text),
  );
  return audited('keys_rotated', keys);
}

/** Adds a key that signs once every verifier has had time to learn it, and drops the retired ones. */
export async function rotateKeys(): Promise<KeyList> {
  const keys = await changeKeySecret(async (text) => {
    const now = Date.now();
    if (text === undefined) return [await newKey(now)];
    const current = decodeKeyList(text);
    const kept = unretiredKeys(current, now);
    if (!needsNewKey(current, settings().signingAlgorithm, now)) return kept;
    return [...kept, await newKey(now + PUBLISH_AHEAD_MS)];
  });
  return audited('keys_rotated', keys);
}

/** Replaces the list without reading it, so this also mends a damaged secret. */
export async function revokeKeys(): Promise<KeyList> {
  const startedAt = Date.now();
  const keys = await changeKeySecret(async () => [{ ...(await newKey(Date.now())), emergency: true }]);
  holdKeys(keys);
  audited('keys_revoked', keys);
  // If this fails, the next renewal publishes the list, or the old copy runs out.
  await bestEffort('publish the new public key', publishKeys(keys, startedAt));
  return keys;
}
