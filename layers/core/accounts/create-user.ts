import { Refusal } from '../contract/errors.ts';
import type { Claims } from '../contract/session.ts';
import { audit } from '../platform/audit/audit.ts';
import { type Account, getUserIdOfName, insertAccount } from './account-store.ts';
import { newUserId } from './identifiers.ts';
import { hashPassword } from './password-hash.ts';

const taken = (): Refusal =>
  new Refusal('username_taken', 'This username is taken. Log in, or choose another.');

/** Makes a built-in account from a normalised name and a password that has passed the rules. */
export async function createUser(username: string, password: string, claims: Claims = {}): Promise<Account> {
  // Only saves a hash and two writes; claiming the name is what settles a race.
  if (await getUserIdOfName(username)) throw taken();
  const account = {
    userId: newUserId(),
    username,
    passwordHash: await hashPassword(password),
    claims: JSON.stringify(claims),
    cv: 0,
    epoch: 0,
    createdAt: Date.now(),
  };
  if (!(await insertAccount(account))) throw taken();
  audit('user_created', { userId: account.userId });
  return account;
}
