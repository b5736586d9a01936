// What follows from a change to an account, so that no caller has to remember it.
import { isDeepStrictEqual } from 'node:util';
import { tooManyAttempts } from '../../contract/errors.ts';
import { type Account, emailOf, stampOf } from '../account.ts';
import { withEdit } from '../claim-edits.ts';
import { waysInOf } from '../methods/methods.ts';
import { profileValuesOf } from '../session-profile.ts';
import { type AccountEvent, type Cause, newsOf } from './news.ts';

export interface Change {
  /** A field that is undefined is removed. New claims reach every session, unless `cv` is given with them. */
  readonly set?: Partial<Account>;
  /** Raises `cv` for these claims alone, so that sessions keep their others. */
  readonly touches?: readonly string[];
  /** Deletes the account and frees its names. */
  readonly erases?: true;
  /** Ends every session but that of `by`, and every link. */
  readonly endsSessions?: true;
  /** Voids what was begun: a change of address, an `mfa_token` and a login in flight. */
  readonly cutsOff?: true;
  /**
   * If it keeps losing races, it reserves the account, so that a thief who keeps writing can't outrun it. Only for an
   * admin action and for what a mailbox has proved: a thief's own changes must not be able to hold the account.
   */
  readonly prevails?: boolean;
  /** Changes to the address, the username and the ways to sign in name themselves. This names any other. */
  readonly event?: AccountEvent;
  readonly by?: Cause;
}

const OWN_ENDINGS = 5;
/** As long as a reset link lasts. */
const OWN_ENDINGS_MS = 30 * 60_000;

/** Each of these kills the reset links, so a thief must run out of them before the owner runs out of links. */
function withOwnEnding({ ownEndings = [] }: Account): number[] {
  const now = Date.now();
  const recent = ownEndings.filter((time) => now < time + OWN_ENDINGS_MS);
  if (recent.length >= OWN_ENDINGS) throw tooManyAttempts(Math.min(...recent) + OWN_ENDINGS_MS - now);
  return [...recent, now];
}

function ofSessions(before: Account, wanted: Account, change: Change, writeId: string): Partial<Account> {
  const { set = {}, touches, endsSessions, cutsOff, by: { sessionId } = {} } = change;
  const hasNewClaims = touches ? touches.length > 0 : 'claims' in set && !('cv' in set);
  const kept = waysInOf(wanted);
  const lost = waysInOf(before).filter((via) => !kept.includes(via));
  const unswept = before.pendingSweep ? before.lostWays : undefined;
  const lostWays = [...(unswept ?? []), ...lost.map((via) => ({ via, except: sessionId }))];
  return {
    ...((hasNewClaims || touches) && { cv: before.cv + 1, claimEdits: touches && withEdit(before, touches) }),
    ...(endsSessions && {
      epoch: before.epoch + 1,
      sparedSessionId: sessionId ?? null,
      ownEndings: sessionId ? withOwnEnding(before) : undefined,
      pendingTotp: undefined,
    }),
    ...((hasNewClaims || endsSessions || lost.length > 0) && { pendingSweep: writeId }),
    // An earlier release's sweep leaves the list behind.
    ...(before.lostWays && !unswept && { lostWays: undefined }),
    ...(lost.length > 0 && { lostWays }),
    ...((cutsOff || lost.length > 0) && { cutoff: (before.cutoff ?? 0) + 1 }),
  };
}

/** `ev` rises when the address loses its proof too, or a link that has been used would work again. */
function ofAddress(before: Account, wanted: Account): Partial<Account> {
  const isMoved =
    before.username !== wanted.username ||
    emailOf(before) !== emailOf(wanted) ||
    (before.emailVerified && !wanted.emailVerified);
  return {
    ...(isMoved && before.username !== undefined && { ev: (before.ev ?? 0) + 1 }),
    ...(wanted.emailVerified && { mustVerifyEmail: undefined, isWaiting: undefined }),
  };
}

function ofProfile(before: Account, wanted: Account, writeId: string): Partial<Account> {
  const isSame = isDeepStrictEqual(profileValuesOf(before), profileValuesOf(wanted));
  return isSame ? {} : { pv: (before.pv ?? 0) + 1, pendingSweep: writeId };
}

/** All the fields that a change writes. An outside id gets a record when something is first stored about it. */
export function fieldsFor(
  userId: string,
  stored: Account | undefined,
  change: Change,
  writeId: string,
): Partial<Account> {
  const before = stored ?? { userId, claims: '{}', cv: 0, epoch: 0, createdAt: Date.now() };
  const wanted = { ...before, ...change.set };
  const fields = {
    ...(!stored && before),
    ...ofSessions(before, wanted, change, writeId),
    // A new built-in account has no sessions, and an import should not pay for a sweep.
    ...((stored || wanted.username === undefined) && ofProfile(before, wanted, writeId)),
    ...change.set,
    ...ofAddress(before, wanted),
  };
  const after = { ...before, ...fields };
  const isCutOff = stampOf(after) !== stampOf(before) || after.cutoff !== before.cutoff;
  return {
    ...fields,
    ...(isCutOff && {
      pendingEmail: undefined,
      emailRequest: undefined,
      takenOverBy: change.set?.takenOverBy,
    }),
    // It may hold recovery codes, which are otherwise kept only as hashes.
    ...(after.pendingTotp && Date.now() >= after.pendingTotp.expiresAt && { pendingTotp: undefined }),
    news: newsOf(before, after, change, writeId),
    reservedUntil: undefined,
    reservedBy: undefined,
    // A `UserEvent`'s version. By the clock, so that an id which was deleted or restored goes on above its past.
    mv: Math.max((before.mv ?? 0) + 1, Date.now() * 1000),
    writeId,
  };
}
