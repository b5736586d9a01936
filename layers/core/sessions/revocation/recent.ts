import { Unavailable } from '../../contract/errors.ts';
import { CLOCK_SKEW_SECONDS } from '../../contract/token-profile.ts';
import { withDeadline } from '../../platform/aws/deadline.ts';
import { inBatches } from '../../platform/together.ts';
import type { VerifiedToken } from '../../tokens/verify/token-verifier.ts';
import { OVERLAP_MS, ShardView } from './shard-view.ts';
import { REVOCATION_SHARDS, shardOf } from './shards.ts';

const POLL_INTERVAL_MS = 5000;
const MAX_VIEW_AGE_MS = 30_000;
/** With 3 s for the keys, this keeps inside the gateway's 10 s for an authorizer. */
const POLL_TIME_LIMIT_MS = 5000;
/** By this long after `endEverySession`, no function signs a token for an ended session any more. */
const SIGNERS_KNOW_AFTER_MS = 45_000;
/** How long a token from before then passes. Both together make the minute that an ended session may last. */
const DOUBTFUL_TOKEN_LIFE_MS = 15_000;

/** One instance's view of the sessions that ended, or got new claims, within a token's lifetime. */
export class RecentRevocations {
  readonly #maxTokenAgeMs: number;
  readonly #shards = Array.from({ length: REVOCATION_SHARDS }, (_, shard) => new ShardView(shard));
  #polledAt = Number.NEGATIVE_INFINITY;
  #completeAsOf = Number.NEGATIVE_INFINITY;
  #failure: unknown;

  constructor(accessTokenSeconds: number) {
    this.#maxTokenAgeMs = (accessTokenSeconds + CLOCK_SKEW_SECONDS) * 1000;
  }

  /** Throws rather than answer from a view that is more than 30 s old. */
  async isCurrent({ session, claimsVersion, issuedAt }: VerifiedToken): Promise<boolean> {
    const now = Date.now();
    // Issued under a longer lifetime than today's, so its revocation may be out of view. A refresh mends that.
    if (now - issuedAt * 1000 > this.#maxTokenAgeMs) return false;
    if (now - this.#polledAt >= POLL_INTERVAL_MS || this.#isTooOld(now)) {
      await this.#poll(now);
      if (this.#isTooOld(Date.now())) {
        throw new Unavailable('Recent revocations could not be read.', { cause: this.#failure });
      }
    }
    if (this.#predatesMassEnding(issuedAt, now)) return false;
    const view = this.#shards[shardOf(session.sessionId)];
    return view !== undefined && claimsVersion >= view.minClaimsVersion(session.sessionId);
  }

  /**
   * A token does not say when its session began. So all from before that time must refresh, which tells.
   * The time left counts from the token, not from the call, so that another call can't extend it.
   */
  #predatesMassEnding(issuedAt: number, now: number): boolean {
    const calledAt = Math.max(...this.#shards.map(({ massEndingAt }) => massEndingAt));
    const settledAt = Math.floor((calledAt + SIGNERS_KNOW_AFTER_MS) / 1000);
    return issuedAt < settledAt && now - issuedAt * 1000 >= DOUBTFUL_TOKEN_LIFE_MS;
  }

  #isTooOld(now: number): boolean {
    return now - this.#completeAsOf > MAX_VIEW_AGE_MS;
  }

  async #poll(now: number): Promise<void> {
    this.#polledAt = now;
    // A token can be signed a moment after its session ended, so the overlap serves as a margin here too.
    const horizon = now - this.#maxTokenAgeMs - OVERLAP_MS;
    try {
      await withDeadline(AbortSignal.timeout(POLL_TIME_LIMIT_MS), () =>
        inBatches(this.#shards, (view) => view.renew(horizon, now)),
      );
      this.#completeAsOf = now;
    } catch (error) {
      this.#failure = error;
      this.#polledAt = Date.now();
    }
  }
}
