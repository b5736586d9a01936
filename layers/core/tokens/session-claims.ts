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

/** How and when a session's user last proved who they are. A refresh changes neither. */
export interface SignInRecord {
  readonly liveSince: number;
  /** Absent while that was the start of the session. */
  readonly authTime?: number;
  /** Words of RFC 8176, with spaces between them. */
  readonly amr?: string;
  readonly pinnedClaims?: string;
}

/** In an impersonation (RFC 8693, 4.1) the user has never signed in, so it passes no guard that wants them to have. */
export const authTimeOf = ({ authTime, liveSince, pinnedClaims = '{}' }: SignInRecord): number =>
  'act' in JSON.parse(pinnedClaims) ? 0 : (authTime ?? liveSince);

export const amrOf = ({ amr }: SignInRecord): string[] => (amr ? amr.split(' ') : []);

/** RFC 9068, 2.2.1. */
export const signInClaims = (record: SignInRecord): { auth_time: number; amr: string[] } => ({
  auth_time: Math.floor(authTimeOf(record) / 1000),
  amr: amrOf(record),
});
