import { jsonBytes } from '../contract/input.ts';
import type { Claims } from '../contract/session.ts';

/** Any more, and browsers would drop the access cookie. */
export const MAX_CLAIMS_BYTES = 2048;

export const fitsToken = (claims: Claims): boolean => jsonBytes(claims) <= MAX_CLAIMS_BYTES;

/** What a session stores of the claims that can change. */
export interface StoredClaims {
  /** The account's, with the session's own laid over them. As JSON, so that they come back exactly as given. */
  readonly claims: string;
  /** The names of its own, as JSON. */
  readonly ownNames?: string;
  /** The version of the account that they come from. */
  readonly cv: number;
}

export function claimsWithOwn(account: StoredClaims | undefined, own: Claims = {}): StoredClaims {
  const names = Object.keys(own);
  return {
    claims: JSON.stringify({ ...JSON.parse(account?.claims ?? '{}'), ...own }),
    ownNames: names.length > 0 ? JSON.stringify(names) : undefined,
    cv: account?.cv ?? 0,
  };
}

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
