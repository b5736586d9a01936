import type { CryptoKey, JWK } from 'jose';
import { importJWK } from 'jose/key/import';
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

const MAX_AGE_MS = 5 * 60_000;
const MAX_STALE_MS = 60 * 60_000;
const COOLDOWN_MS = 10_000;
/** Room for the `jwks` function to start cold, well inside the gateway's 10 s for an authorizer. */
const FETCH_TIMEOUT_MS = 3000;
const KEY_TYPES: Record<string, string | undefined> = { RS256: 'RSA', ES256: 'EC', EdDSA: 'OKP' };

const isSigningJwk = (jwk: JWK | null): jwk is JWK & { kid: string; alg: string } =>
  typeof jwk?.kid === 'string' && jwk.kty !== undefined && KEY_TYPES[jwk.alg ?? ''] === jwk.kty;

/** The issuer's public keys, cached. It has no timer, since Lambda freezes between requests. */
export class PublicKeys {
  readonly #url: string;
  readonly #fetchJson: FetchJson;
  #keys = new Map<string, PublicKey>();
  #fetchedAt = Number.NEGATIVE_INFINITY;
  #cooldownUntil = 0;
  #failure: { cause: unknown } | undefined;
  #fetching: Promise<void> | undefined;

  constructor(url: string, fetchJson: FetchJson) {
    this.#url = url;
    this.#fetchJson = fetchJson;
  }

  /** The key, if it may be used without asking the issuer first. */
  peek(kid: string, now: number): PublicKey | undefined {
    const age = now - this.#fetchedAt;
    const isRidingOut = this.#failure && (now < this.#cooldownUntil || this.#fetching);
    return age < (isRidingOut ? MAX_STALE_MS : MAX_AGE_MS) ? this.#keys.get(kid) : undefined;
  }

  /** Gives undefined for a key that the issuer does not publish, and throws if that can't be known. */
  async find(kid: string): Promise<PublicKey | undefined> {
    const now = Date.now();
    const held = this.peek(kid, now);
    if (held) return held;

    const age = now - this.#fetchedAt;
    const isOnlyUnknown = age < (this.#failure ? MAX_STALE_MS : MAX_AGE_MS);
    if (!this.#fetching && !(isOnlyUnknown && now < this.#cooldownUntil)) {
      // A routine fetch starts no cooldown, so the key from an emergency revocation is found at once.
      if (isOnlyUnknown) this.#cooldownUntil = now + COOLDOWN_MS;
      this.#fetching = this.#fetch().finally(() => {
        this.#fetching = undefined;
      });
    }
    await this.#fetching;

    const key = this.peek(kid, Date.now());
    if (key || !this.#failure) return key;
    const message = `The signing keys could not be fetched from ${this.#url}.`;
    throw new VerificationError('temporarily_unavailable', message, this.#failure);
  }

  async #fetch(): Promise<void> {
    const startedAt = Date.now();
    try {
      const document = (await this.#fetchJson(this.#url, FETCH_TIMEOUT_MS)) as { keys?: JWK[] } | null;
      const jwks = Array.isArray(document?.keys) ? document.keys.filter(isSigningJwk) : [];
      if (jwks.length === 0) throw new Error('The reply holds no signing key.');
      const keys = await Promise.all(jwks.map((jwk) => this.#import(jwk)));
      this.#keys = new Map(keys.map((key) => [key.kid, key]));
      this.#fetchedAt = startedAt;
      this.#failure = undefined;
    } catch (cause) {
      this.#failure = { cause };
      this.#cooldownUntil = Date.now() + COOLDOWN_MS;
    }
  }

  async #import(jwk: JWK & { kid: string; alg: string }): Promise<PublicKey> {
    const published = JSON.stringify(jwk);
    const held = this.#keys.get(jwk.kid);
    if (held?.published === published) return held;
    return { kid: jwk.kid, alg: jwk.alg, published, key: (await importJWK(jwk, jwk.alg)) as CryptoKey };
  }
}
