import { Refusal } from '../contract/errors.ts';
import type { Claims } from '../contract/session.ts';
import { foldUsername } from '../contract/username.ts';
import { audit } from '../platform/audit/audit.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { hashUsername } from '../platform/table/item-keys.ts';
import { type Account, insertAccount } from './account-store.ts';
import { findFiled } from './find-by-name.ts';
import { clearGuesses } from './guessing/generation.ts';
import { newUserId } from './identifiers.ts';
import { hashPassword } from './password-hash.ts';

const taken = (): Refusal =>
  new Refusal('username_taken', 'This username is taken. Log in, or choose another.');

/** Makes a built-in account from a normalised name and a password that has passed the rules. */
export async function createUser(username: string, password: string, claims: Claims = {}): Promise<Account> {
  // This finds accounts that are filed unfolded. Claiming the folded name is what settles a race.
  if (await findFiled(username)) throw taken();
  const folded = foldUsername(username);
  const account = {
    userId: newUserId(),
    username,
    foldedName: folded === username ? undefined : folded,
    passwordHash: await hashPassword(password),
    claims: JSON.stringify(claims),
    cv: 0,
    epoch: 0,
    createdAt: Date.now(),
  };
  if (!(await insertAccount(account))) throw taken();
  audit('user_created', { userId: account.userId });
  await bestEffort('clear the guesses at a new name', clearGuesses(hashUsername(folded)));
  return account;
}
