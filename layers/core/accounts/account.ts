import { asEmailAddress } from '../contract/email-address.ts';
import { Refusal } from '../contract/errors.ts';
import type { Profile } from '../contract/profile.ts';
import type { Methods } from './methods/methods.ts';

/** A built-in account or, with no name and password, what is stored about an outside id. */
export interface Account extends Methods, Profile {
  readonly userId: string;
  readonly username?: string;
  /** The name under which it is filed, where that is not `username`. */
  readonly foldedName?: string;
  /** An imported account may have none. */
  readonly passwordHash?: string;
  /** As JSON. */
  readonly claims: string;
  readonly cv: number;
  /** As JSON. Read it through `claim-edits.ts`. */
  readonly claimEdits?: string;
  /** Rises with each change of what `profileClaims` can list. */
  readonly pv?: number;
  readonly disabled?: boolean;
  readonly createdAt: number;
  /** Rises when existing sessions must end: those from an earlier epoch are doomed. */
  readonly epoch: number;
  /** The session that changed the password, and so outlives the rise of the epoch. */
  readonly sparedSessionId?: string | null;
  /** Names a change that has not yet reached every session. */
  readonly pendingSweep?: string;
  /** Passkeys and providers that are gone, and whose sessions that sweep must end. */
  readonly lostWays?: readonly { readonly via: string; readonly except?: string }[];
  /** When its own sessions lately raised the epoch. */
  readonly ownEndings?: readonly number[];
  /** Rises when what was begun must die: a change of address, an `mfa_token`, a login in flight. */
  readonly cutoff?: number;
  /** Absent while the username stands for it, and null once it has been removed. Read it with `emailOf`. */
  readonly email?: string | null;
  readonly emailVerified?: boolean;
  /** Rises with each change of address. */
  readonly ev?: number;
  /** The address that the user last asked to move to. Read it with `pendingEmailOf`. */
  readonly pendingEmail?: string;
  /** The session that asked, and the mark of the last signup with that address at the time. */
  readonly emailRequest?: {
    readonly sessionId: string;
    readonly liveSince: number;
    readonly expiresAt: number;
    readonly signup?: string;
  };
  /** It signed up under `email.required`, and has not been verified since. */
  readonly mustVerifyEmail?: true;
  /** Such a signup, for as long as it has never had a session. Earlier releases and imports don't set it. */
  readonly isWaiting?: true;
  /** Meanwhile someone signed up with its address and another password. Only a reset can settle whose it is. */
  readonly isContested?: true;
  /** The hash of the mailed code that took it over, whose request may be repeated until the next cut-off. */
  readonly takenOverBy?: string;
  /** Its signup has yet to answer with a session, and so may be repeated. */
  readonly isUnfinished?: true;
  /** It was imported or migrated, so Baton checks its password even beside an authenticator. */
  readonly movedIn?: true;
  /** The name as it was typed at the login that migrated it. */
  readonly migratedAs?: string;
  /** Whether the team gave its profile, and not whoever held the account. If absent, `movedIn` says. */
  readonly isProfileVouched?: boolean;
  /** Until then, other changes wait for the one that `reservedBy` names. */
  readonly reservedUntil?: number;
  readonly reservedBy?: string;
  /** Rises with each write. */
  readonly mv?: number;
  readonly writeId?: string;
  /** What the last write did, as JSON. */
  readonly news?: string;
  /**
   * Who began to delete it, as JSON. The stream's record of a deletion has only the item as it last stood. A login
   * removes it, and so calls off a deletion by the user.
   */
  readonly deletedBy?: string;
}

export type NamedAccount = Account & { readonly username: string };

export const isNamed = (account: Account | undefined): account is NamedAccount =>
  account?.username !== undefined;

export const filedNameOf = (account: Pick<Account, 'username' | 'foldedName'>): string | undefined =>
  account.foldedName ?? account.username;

export const emailOf = ({ email, username = '' }: Account): string | undefined =>
  email === undefined ? asEmailAddress(username) : (email ?? undefined);

/** Short, since the password of a repeated signup is held only to the limit on signups. */
const REPEATABLE_MS = 10 * 60_000;

/** Its signup was stored a moment ago, and has not answered with a session. Another try may finish it. */
export const isBeingSignedUp = ({ isUnfinished, epoch, createdAt }: Account): boolean =>
  Boolean(isUnfinished) && epoch === 0 && Date.now() < createdAt + REPEATABLE_MS;

/** Changes with every new password, ban or change of address, and differs for a later account of the same id. */
export const stampOf = ({ createdAt, epoch, ev = 0 }: Account): string => [createdAt, epoch, ev].join('.');

/** Where an account stood when something was begun. An earlier release's tickets have no `cutoff`. */
export interface Mark {
  readonly stamp: string;
  readonly cutoff?: number;
}

export const markOf = (account: Account): Mark => ({ stamp: stampOf(account), cutoff: account.cutoff });

export const isStillAt = ({ stamp, cutoff }: Mark, account: Account | undefined): boolean =>
  account !== undefined && stampOf(account) === stamp && account.cutoff === cutoff;

export const noPassword = (): Refusal =>
  new Refusal('no_password', 'This user has no password in Baton. Change it where the user is kept.');
