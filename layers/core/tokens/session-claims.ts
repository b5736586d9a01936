import type { Claims } from '../contract/session.ts';

/** A session's claims, each kind as JSON. */
export interface SessionClaims {
  readonly claims: string;
  readonly pinnedClaims?: string;
}

export const claimsOf = ({ claims, pinnedClaims = '{}' }: SessionClaims): Claims => ({
  ...JSON.parse(claims),
  ...JSON.parse(pinnedClaims),
});
