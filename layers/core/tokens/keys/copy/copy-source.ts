import type { JWK } from 'jose';
import { describeError } from '../../../contract/errors.ts';
import type { KeyCopyLocation } from '../../../contract/key-copy.ts';
import { JWKS_WITH_SINCE } from '../../../contract/well-known.ts';
import { nodeFetchJson } from '../../verify/node-request.ts';
import { jwksSource, type KeySource } from '../../verify/public-keys.ts';
import { isLive, isRecent, type KeyCopy, outranks, readCopy } from './copy-object.ts';

const holds = ({ keys }: KeyCopy, kid: string): boolean => keys.some((key) => key.kid === kid);

/**
 * Reads the copy in S3. It turns to the JWKS route, which reads the secret itself, only if the copy is missing,
 * has run out or lacks the key. Of the lists that it has seen it gives the latest, since either source can lag.
 */
export class CopyThenJwks implements KeySource {
  readonly name: string;
  /** No stranger can use up S3's limits, so an unknown key need not wait long for another look. */
  readonly cooldownMs = 1000;
  readonly #location: KeyCopyLocation;
  readonly #route: KeySource;
  readonly #warn: (problem: string) => void;
  #latest: KeyCopy | undefined;
  #routeRestsUntil = 0;

  constructor(location: KeyCopyLocation, jwksUrl: string, warn: (problem: string) => void) {
    this.name = `${location.url} or ${jwksUrl}`;
    this.#location = location;
    this.#route = jwksSource(`${jwksUrl}?${JWKS_WITH_SINCE}`, nodeFetchJson);
    this.#warn = warn;
  }

  async fetch(kid: string): Promise<KeyCopy> {
    const copy = await this.#liveCopy();
    const known = copy ? this.#keepLatest(copy) : this.#latest;
    if (known && isLive(known) && (holds(known, kid) || Date.now() < this.#routeRestsUntil)) return known;

    const list = await this.#askRoute(kid).catch((error: unknown) => {
      // Otherwise a flood on the route would turn every bad token into an outage.
      if (copy) return copy;
      throw error;
    });
    const latest = this.#insteadOfRevoked(list) ?? this.#keepLatest(list);
    if (!holds(latest, kid)) this.#routeRestsUntil = Date.now() + this.#route.cooldownMs;
    return latest;
  }

  async #liveCopy(): Promise<KeyCopy | undefined> {
    try {
      const { copy } = await readCopy(this.#location);
      if (copy && isLive(copy)) return copy;
      this.#warn('The copy is missing or has run out.');
    } catch (error) {
      this.#warn(describeError(error));
    }
    return undefined;
  }

  async #askRoute(kid: string): Promise<KeyCopy> {
    const checkedAt = Date.now();
    const { keys, since } = (await this.#route.fetch(kid)) as { keys?: JWK[]; since?: number };
    if (!Array.isArray(keys) || keys.length === 0) throw new Error('The reply holds no signing key.');
    // The first release's route gives no `since`, and answers during an upgrade or after a rollback.
    return { keys, since: since ?? this.#latest?.since ?? 0, checkedAt };
  }

  /** A route that can read neither the secret nor S3 goes on with its list, which may be from before a revocation. */
  #insteadOfRevoked({ since, checkedAt }: KeyCopy): KeyCopy | undefined {
    const held = this.#latest;
    return held && !isLive(held) && isRecent(held) && held.since > since ? { ...held, checkedAt } : undefined;
  }

  #keepLatest(list: KeyCopy): KeyCopy {
    const held = this.#latest;
    this.#latest = held && isLive(held) && outranks(held, list) ? held : list;
    return this.#latest;
  }
}
