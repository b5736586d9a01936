import { Refusal } from '../../contract/errors.ts';
import type { Profile } from '../../contract/profile.ts';
import type { Claims } from '../../contract/session.ts';
import { foldUsername } from '../../contract/username.ts';
import { together } from '../../platform/together.ts';
import { fitsToken } from '../../tokens/session-claims.ts';
import { type Account, filedNameOf } from '../account.ts';
import { getAccount } from '../account-store.ts';
import { versionAboveSessions } from '../claim-edits.ts';
import { isTakenUnfolded } from '../find-by-name.ts';
import { hasMethodsOf, type Methods } from '../methods/methods.ts';
import { claimsOf, holderOf } from '../name-claims.ts';
import { finishPendingSweep } from '../sweep.ts';
import { namesOf } from '../username.ts';
import type { Change } from '../writer/change.ts';
import { changeAccount } from '../writer/change-account.ts';
import { nameTaken, rivalsOf } from '../writer/name-writes.ts';

/** A user from another system, with a normalised name and address. */
export interface Newcomer extends Profile, Pick<Methods, 'totp' | 'passkeys' | 'identities'> {
  readonly userId: string;
  readonly username?: string;
  readonly passwordHash?: string;
  readonly email?: string | null;
  readonly emailVerified?: boolean;
  readonly mustVerifyEmail?: boolean;
  readonly disabled?: boolean;
  readonly claims?: Claims;
  readonly createdAt?: number;
  readonly migratedAs?: string;
}

const NAME_CONFLICTS = ['username_taken', 'email_taken', 'identity_taken'] as const;

type Conflict =
  (typeof NAME_CONFLICTS)[number] | 'id_taken' | 'claims_too_large' | `${'ban' | 'methods'}_not_applied`;
export type MoveOutcome = 'imported' | 'exists' | Conflict;

const accountFieldsOf = ({
  username,
  passwordHash,
  email,
  emailVerified,
  mustVerifyEmail,
  migratedAs,
  passkeys,
  identities,
}: Newcomer): Partial<Account> =>
  username === undefined
    ? {}
    : {
        ...namesOf(username),
        passwordHash,
        email,
        emailVerified: emailVerified || undefined,
        mustVerifyEmail: (mustVerifyEmail && !emailVerified) || undefined,
        movedIn: true,
        migratedAs,
        passkeys,
        identities,
      };

/** What is stored stays, since the user may have set it. */
const profileOf = ({ name, picture, locale }: Newcomer, stored: Profile = {}): Profile => ({
  name: stored.name || name || undefined,
  picture: stored.picture || picture || undefined,
  locale: stored.locale || locale || undefined,
});

/** The id may have sessions already: from an authenticator, or from before its account was lost. */
const accountOf = (newcomer: Newcomer): Account => ({
  ...accountFieldsOf(newcomer),
  ...profileOf(newcomer),
  userId: newcomer.userId,
  totp: newcomer.totp,
  claims: JSON.stringify(newcomer.claims ?? {}),
  ...versionAboveSessions(),
  createdAt: newcomer.createdAt ?? Date.now(),
  // A ban's sweep ends all such sessions, whatever their epoch.
  ...(newcomer.disabled ? { disabled: true, epoch: Date.now() } : { epoch: 0 }),
});

const mergedClaims = (stored: Account, { claims }: Newcomer): Claims => ({
  ...JSON.parse(stored.claims),
  ...claims,
});

/** An account that is left as it is must not pass for one that has the newcomer's ban or ways to sign in. */
function outcomeIfLeft(stored: Account, newcomer: Newcomer): MoveOutcome {
  if (newcomer.disabled && !stored.disabled) return 'ban_not_applied';
  return hasMethodsOf(stored, newcomer) ? 'exists' : 'methods_not_applied';
}

/** What stands in the way, given what is stored under the id. Undefined if nothing does. */
function outcomeBeside(stored: Account | undefined, newcomer: Newcomer): MoveOutcome | undefined {
  if (!stored) return undefined;
  const exists = outcomeIfLeft(stored, newcomer);
  if (newcomer.username === undefined) return exists;
  const name = filedNameOf(stored);
  if (name === undefined) return fitsToken(mergedClaims(stored, newcomer)) ? undefined : 'claims_too_large';
  return foldUsername(name) === foldUsername(newcomer.username) ? exists : 'id_taken';
}

/** Makes an account of what was stored about an outside id. Its ban and codes stay, and its claims lie under the new ones. */
const adopted = (stored: Account, newcomer: Newcomer): Partial<Account> => ({
  ...accountFieldsOf(newcomer),
  ...profileOf(newcomer, stored),
  claims: JSON.stringify(mergedClaims(stored, newcomer)),
  ...(newcomer.totp && !stored.totp && { totp: newcomer.totp }),
  ...(newcomer.disabled && { disabled: true }),
});

function conflictIn(error: unknown): Conflict {
  const conflict = NAME_CONFLICTS.find((code) => error instanceof Refusal && error.code === code);
  if (conflict) return conflict;
  throw error;
}

/** Stores a newcomer, and never changes an account that has a name. */
export async function moveIn(
  newcomer: Newcomer,
  event: 'users_imported' | 'user_migrated',
): Promise<MoveOutcome> {
  let outcome: MoveOutcome | undefined;
  async function decide(stored: Account | undefined): Promise<Change | undefined> {
    outcome = outcomeBeside(stored, newcomer);
    if (stored && outcome) return finishPendingSweep(stored).then(() => undefined);
    const set = stored ? adopted(stored, newcomer) : accountOf(newcomer);
    return { set, endsSessions: newcomer.disabled || undefined, event };
  }
  // Most newcomers are new, so the first try reads nothing.
  return changeAccount(newcomer.userId, undefined, decide).then(
    () => outcome ?? 'imported',
    async (error) => {
      const conflict = conflictIn(error);
      // That try may have met the name before the account, which says more.
      return outcomeBeside(await getAccount(newcomer.userId), newcomer) ?? conflict;
    },
  );
}

/** What `moveIn` would give. It writes nothing. */
export async function tryMoveIn(newcomer: Newcomer): Promise<MoveOutcome> {
  const { userId, username } = newcomer;
  const outcome = outcomeBeside(await getAccount(userId), newcomer);
  if (outcome) return outcome;
  if (username && (await isTakenUnfolded(username, userId))) return 'username_taken';
  for (const { name, use } of claimsOf(accountOf(newcomer))) {
    const holders = await together(rivalsOf(use).map((rival) => holderOf(name, rival)));
    if (holders.some((holder) => holder && holder.userId !== userId)) return conflictIn(nameTaken(use));
  }
  return 'imported';
}
