import type { CryptoKey, JWK } from 'jose';
import { KEYS_MAX_AGE_MS, RIDE_OUT_MS } from '../../contract/key-copy.ts';
import { VerificationError } from './verification-error.ts';

export interface PublicKey {
  readonly kid: string;
  readonly alg: string;
  readonly key: CryptoKey;
  /** The JWK as published, by which a key keeps its identity from one fetch to the next. */
  readonly published: string;
}

/** Fetches and parses a JSON document, or rejects within the time given. */
export type FetchJson = (url: string, timeoutMs: number) => Promise<unknown>;

/** Where a verifier gets the issuer's public keys. */
export interface KeySource {
  /** For error messages. */
  readonly name: string;
  /** How long to wait after a fetch that did not find its key, before another unknown key may cause one. */
  readonly cooldownMs: number;
  /** Gives a key set, for a caller who wants the key `kid`. A set that is not new says in `checkedAt` how old. */
  fetch(kid: string): Promise<{ readonly keys?: unknown; readonly checkedAt?: number }>;
}

const FAILURE_COOLDOWN_MS = 10_000;
/** Room for the `jwks` function to start cold, well inside the gateway's 10 s for an authorizer. */
const JWKS_TIMEOUT_MS = 3000;

export const jwksSource = (url: string, fetchJson: FetchJson): KeySource => ({
  name: url,
  cooldownMs: 10_000,
  fetch: async () => ({ ...((await fetchJson(url, JWKS_TIMEOUT_MS)) as object), checkedAt: undefined }),
});

/** The kind of key for each algorithm, and WebCrypto's name for the two. */
const ALGORITHMS = new Map([
  ['RS256', { kty: 'RSA', name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }],
  ['ES256', { kty: 'EC', name: 'ECDSA', namedCurve: 'P-256' }],
  ['EdDSA', { kty: 'OKP', name: 'Ed25519' }],
]);

type SigningJwk = JWK & { kid: string; alg: string };

const isSigningJwk = (jwk: JWK | null): jwk is SigningJwk =>
  typeof jwk?.kid === 'string' && jwk.kty !== undefined && ALGORITHMS.get(jwk.alg ?? '')?.kty === jwk.kty;

/** `jose` would do the same, but brings the tables of every algorithm for encryption into a cold start. */
const importKey = ({ alg, kty, n, e, crv, x, y }: SigningJwk): Promise<CryptoKey> =>
  crypto.subtle.importKey('jwk', { kty, n, e, crv, x, y }, ALGORITHMS.get(alg) ?? '', false, ['verify']);

/** The issuer's public keys, cached. It has no timer, since Lambda freezes between requests. */
export class PublicKeys {
  readonly #source: KeySource;
  #keys = new Map<string, PublicKey>();
  #fetchedAt = Number.NEGATIVE_INFINITY;
  #cooldownUntil = 0;
  #failure: { cause: unknown } | undefined;
  #fetching: Promise<void> | undefined;

  constructor(source: KeySource) {
    this.#source = source;
  }

  /** The key, if it may be used without asking the issuer first. */
  peek(kid: string, now: number): PublicKey | undefined {
    const age = now - this.#fetchedAt;
    const isRidingOut = this.#failure && (now < this.#cooldownUntil || this.#fetching);
    return age < (isRidingOut ? RIDE_OUT_MS : KEYS_MAX_AGE_MS) ? this.#keys.get(kid) : undefined;
  }

  /** Gives undefined for a key that the issuer does not publish, and throws if that can't be known. */
  async find(kid: string): Promise<PublicKey | undefined> {
    const now = Date.now();
    const held = this.peek(kid, now);
    if (held) return held;

    const age = now - this.#fetchedAt;
    const isOnlyUnknown = age < (this.#failure ? RIDE_OUT_MS : KEYS_MAX_AGE_MS);
    if (!this.#fetching && !(isOnlyUnknown && now < this.#cooldownUntil)) {
      this.#fetching = this.#fetch(kid, isOnlyUnknown).finally(() => {
        this.#fetching = undefined;
      });
    }
    await this.#fetching;

    // Not `peek`: a list that was fit to use when it came may have run out since.
    if (!this.#failure) return this.#keys.get(kid);
    const key = this.peek(kid, Date.now());
    if (key) return key;
    const message = `The signing keys could not be fetched from ${this.#source.name}.`;
    throw new VerificationError('temporarily_unavailable', message, this.#failure);
  }

  async #fetch(kid: string, isOnlyUnknown: boolean): Promise<void> {
    const startedAt = Date.now();
    try {
      const { keys: published, checkedAt = startedAt } = await this.#source.fetch(kid);
      const jwks = Array.isArray(published) ? published.filter(isSigningJwk) : [];
      if (jwks.length === 0) throw new Error('The reply holds no signing key.');
      const keys = await Promise.all(jwks.map((jwk) => this.#import(jwk)));
      this.#keys = new Map(keys.map((key) => [key.kid, key]));
      this.#fetchedAt = checkedAt;
      this.#failure = undefined;
      // Only a fetch in vain starts a cooldown, so the key from an emergency revocation is found at once.
      if (isOnlyUnknown && !this.#keys.has(kid)) this.#cooldownUntil = startedAt + this.#source.cooldownMs;
    } catch (cause) {
      this.#failure = { cause };
      this.#cooldownUntil = Date.now() + FAILURE_COOLDOWN_MS;
    }
  }

  async #import(jwk: SigningJwk): Promise<PublicKey> {
    const published = JSON.stringify(jwk);
    const held = this.#keys.get(jwk.kid);
    if (held?.published === published) return held;
    return { kid: jwk.kid, alg: jwk.alg, published, key: await importKey(jwk) };
  }
}
