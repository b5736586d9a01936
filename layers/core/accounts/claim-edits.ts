// Which claims an account's versions have touched, so that a session keeps those of its own that nobody has changed.
import { jsonBytes } from '../contract/input.ts';
import type { Claims } from '../contract/session.ts';
import { claimsWithOwn, ownClaimsOf, type StoredClaims } from '../tokens/session-claims.ts';
import type { Account } from './account.ts';

interface ClaimEdits {
  /** Whatever is older than this version counts as wholly replaced. */
  readonly since: number;
  /** The account's version when this was written. */
  readonly cv: number;
  /** Each name that was touched after `since`, with the version that last did so. Oldest first. */
  readonly names: readonly (readonly [name: string, cv: number])[];
}

/** Only a login that waits needs more than the last edit, since each edit is swept to every session. */
const MAX_KEPT_BYTES = 2048;

/** A version that left no record, as one of an earlier release does, has replaced everything. */
function editsOf({ claimEdits, cv }: Account): ClaimEdits {
  const edits: ClaimEdits | undefined = claimEdits && JSON.parse(claimEdits);
  return edits?.cv === cv ? edits : { since: cv, cv, names: [] };
}

/** The record for the account's next version, which touches only these names. */
export function withEdit(account: Account, touched: readonly string[]): string {
  const [edits, cv] = [editsOf(account), account.cv + 1];
  const older = edits.names.filter(([name]) => !touched.includes(name));
  let { since } = edits;
  while (jsonBytes(older) > MAX_KEPT_BYTES) since = older.shift()?.[1] ?? since;
  return JSON.stringify({ since, cv, names: [...older, ...touched.map((name) => [name, cv])] });
}

/** The first version of an account whose id may have sessions. It outdates none, and the next change reaches all. */
export function versionAboveSessions(): Pick<Account, 'cv' | 'claimEdits'> {
  const cv = Math.floor(Date.now() / 1000);
  return { cv, claimEdits: JSON.stringify({ since: 0, cv, names: [] }) };
}

export const wereEverReplaced = (account: Account): boolean => editsOf(account).since > 0;

/** The version also rises when one session gets claims of its own, which outdates no other. */
export function isOutdated({ cv }: StoredClaims, account: Account): boolean {
  const { since, names } = editsOf(account);
  return cv < since || names.some(([, touchedAt]) => cv < touchedAt);
}

/** Those of some claims that the account has not touched since it was at this version. */
export function untouchedSince(cv: number, claims: Claims, account: Account): Claims {
  const { since, names } = editsOf(account);
  const touched = new Set(names.flatMap(([name, touchedAt]) => (cv < touchedAt ? name : [])));
  return cv < since ? {} : Object.fromEntries(Object.entries(claims).filter(([name]) => !touched.has(name)));
}

/** What a session's claims become, once it has caught up with its account. */
export const caughtUp = (session: StoredClaims, account: Account): StoredClaims =>
  claimsWithOwn(account, untouchedSince(session.cv, ownClaimsOf(session, account), account));
