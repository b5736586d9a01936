import { jsonBytes } from '../contract/input.ts';
import type { Claims } from '../contract/session.ts';

/** Any more, and browsers would drop the access cookie. */
export const MAX_CLAIMS_BYTES = 2048;

export const fitsToken = (claims: Claims): boolean => jsonBytes(claims) <= MAX_CLAIMS_BYTES;

/** What a session stores of the claims that can change. */
export interface StoredClaims {
  /** The account's, with the session's own laid over them. As JSON, so that they come back exactly as given. */
  readonly claims: string;
  /** As JSON: the names of those of its own that equal the account's. The rest show by differing, at no cost in bytes. */
  readonly alsoOwn?: string;
  /** The version of the account that they come from. */
  readonly cv: number;
}

const isSameIn = (one: Claims, other: Claims, name: string): boolean =>
  JSON.stringify(one[name]) === JSON.stringify(other[name]);

export function claimsWithOwn(account: StoredClaims | undefined, own: Claims = {}): StoredClaims {
  const stored: Claims = JSON.parse(account?.claims ?? '{}');
  const same = Object.keys(own).filter((name) => isSameIn(own, stored, name));
  return {
    claims: JSON.stringify({ ...stored, ...own }),
    alsoOwn: same.length > 0 ? JSON.stringify(same) : undefined,
    cv: account?.cv ?? 0,
  };
}

/** The reverse. For a session that is behind its account, it also gives the claims that are outdated. */
export function ownClaimsOf(
  { claims, alsoOwn = '[]' }: StoredClaims,
  account: StoredClaims | undefined,
): Claims {
  const [held, stored]: [Claims, Claims] = [JSON.parse(claims), JSON.parse(account?.claims ?? '{}')];
  const named: string[] = JSON.parse(alsoOwn);
  return Object.fromEntries(
    Object.entries(held).filter(([name]) => named.includes(name) || !isSameIn(held, stored, name)),
  );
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
