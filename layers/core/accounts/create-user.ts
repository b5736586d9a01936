import { Refusal } from '../contract/errors.ts';
import type { Claims } from '../contract/session.ts';
import { foldUsername } from '../contract/username.ts';
import { audit } from '../platform/audit/audit.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { hashUsername } from '../platform/table/item-keys.ts';
import type { NamedAccount } from './account.ts';
import { deleteAccount, insertAccount } from './account-store.ts';
import { getAccountByName } from './find-by-name.ts';
import { clearGuesses } from './guessing/generation.ts';
import { newUserId } from './identifiers.ts';
import { claimName } from './name-claims.ts';
import { hashPassword } from './password-hash.ts';
import { namesOf } from './username.ts';

const usernameTaken = (): Refusal =>
  new Refusal('username_taken', 'This username is taken. Log in, or choose another.');

/** An account for a normalised name, which is not stored yet. */
export const draftAccount = (username: string, claims: Claims = {}): NamedAccount => ({
  userId: newUserId(),
  ...namesOf(username),
  claims: JSON.stringify(claims),
  cv: 0,
  epoch: 0,
  createdAt: Date.now(),
});

/** Says whether the name was free. The account comes first, so that a failure never leaves the name taken. */
export async function storeNewAccount(draft: NamedAccount, password: string): Promise<boolean> {
  const { userId, username } = draft;
  await insertAccount({ ...draft, passwordHash: await hashPassword(password) });
  const isFree = await claimName(foldUsername(username), ['username'], draft);
  if (isFree) audit('user_created', { userId });
  else await deleteAccount(userId);
  return isFree;
}

/** Makes a built-in account with a password that has passed the rules. */
export async function createUser(draft: NamedAccount, password: string): Promise<NamedAccount> {
  // This finds accounts that are filed unfolded. Claiming the folded name is what settles a race.
  if ((await getAccountByName(draft.username)) || !(await storeNewAccount(draft, password)))
    throw usernameTaken();
  await bestEffort(
    'clear the guesses at a new name',
    clearGuesses(hashUsername(foldUsername(draft.username))),
  );
  return draft;
}
