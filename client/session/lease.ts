/**
 * How long one access token is good for. Only the time that has passed on this device counts, so a wrong clock
 * does no harm. With the `cookie` transport a lease is stored, so these names are part of the stored format.
 */
export interface Lease {
  /** Tells one access token from the next, even where script can see neither. */
  readonly id: string;
  readonly sessionId: string;
  /** `Date.now()` when the token was asked for. This clock runs on during sleep, but it can be set back. */
  readonly since: number;
  readonly seconds: number;
  /** `performance.now()` when the token came. This clock can't be set back, but it may stop during sleep. */
  readonly tick?: number;
  /**
   * Present if the token was asked for after a refusal, so that Baton signed it with its newest key. For this many
   * seconds, which is 0 except after an emergency revocation, a verifier may not know that key yet.
   */
  readonly retryFor?: number;
}

/** The share of a token's life after which it is replaced. */
const RENEW_AT = 0.9;

/** By both clocks. A negative age means that a clock was set back, and then the real age is unknown. */
function isYoungerThan(lease: Lease, maxAgeMs: number): boolean {
  const ages = [Date.now() - lease.since];
  if (lease.tick !== undefined) ages.push(performance.now() - lease.tick);
  return ages.every((age) => age >= 0 && age < maxAgeMs);
}

export const isFresh = (lease: Lease): boolean => isYoungerThan(lease, lease.seconds * 1000 * RENEW_AT);

export const isUnexpired = (lease: Lease): boolean => isYoungerThan(lease, lease.seconds * 1000);

export const hasNewKey = (lease: Lease): boolean => isYoungerThan(lease, (lease.retryFor ?? 0) * 1000);
