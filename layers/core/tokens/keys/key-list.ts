import type { JWK } from 'jose';
import type { KeySummary } from '../../contract/admin.ts';
import type { SigningAlgorithm } from '../../contract/settings.ts';
import { MAX_ACCESS_TOKEN_SECONDS } from '../../contract/token-profile.ts';

export interface StoredKey {
  readonly kid: string;
  readonly alg: SigningAlgorithm;
  readonly signsFrom: number;
  readonly privateJwk: JWK;
  /** Made by a revocation, so it signed before any verifier could know it. */
  readonly emergency?: true;
}

/** In the order in which they sign. Never empty. */
export type KeyList = readonly [StoredKey, ...StoredKey[]];

/** API Gateway may cache keys for two hours, and `jwks` may serve a list that is one hour old. */
export const PUBLISH_AHEAD_MS = 3 * 3600_000;

/** The longest life that a token can have under any settings, and a margin for clocks. */
const VERIFY_AFTER_MS = MAX_ACCESS_TOKEN_SECONDS * 1000 + 60_000;

/** A lone new key signs even where the clock is a little behind the one that made it. */
export const signingKeyOf = (keys: KeyList, now: number): StoredKey =>
  keys.findLast((key) => key.signsFrom <= now) ?? keys[0];

export function statusOf(keys: KeyList, key: StoredKey, now: number): KeySummary['status'] {
  if (key === signingKeyOf(keys, now)) return 'signing';
  const next = keys[keys.indexOf(key) + 1];
  if (!next || key.signsFrom > now) return 'pending';
  return now < next.signsFrom + VERIFY_AFTER_MS ? 'verifying' : 'retired';
}

export const unretiredKeys = (keys: KeyList, now: number): StoredKey[] =>
  keys.filter((key) => statusOf(keys, key, now) !== 'retired');

export const newestKeyOf = (keys: KeyList): StoredKey => keys.at(-1) ?? keys[0];

/** Puts lists in order: no change to a list lowers it, and a revocation raises it. */
export const sinceOf = (keys: KeyList): number => keys[0].signsFrom;

/** A key that is already waiting will do, so repeated runs add nothing. */
export function needsNewKey(keys: KeyList, algorithm: SigningAlgorithm, now: number): boolean {
  const newest = newestKeyOf(keys);
  return newest.alg !== algorithm || statusOf(keys, newest, now) !== 'pending';
}

/** Picks the public members by name, so that no private one can slip through. */
function publicJwkOf({ kid, alg, privateJwk: { kty, n, e, crv, x, y } }: StoredKey): JWK {
  return { kty, n, e, crv, x, y, kid, alg, use: 'sig' };
}

export const publicKeysOf = (keys: KeyList, now: number): JWK[] => unretiredKeys(keys, now).map(publicJwkOf);

export const summariseKeys = (keys: KeyList, now: number): KeySummary[] =>
  keys.map((key) => ({
    kid: key.kid,
    algorithm: key.alg,
    signsFrom: new Date(key.signsFrom).toISOString(),
    status: statusOf(keys, key, now),
  }));
