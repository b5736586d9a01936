import { Refusal, Unavailable } from '../contract/errors.ts';
import { foldUsername } from '../contract/username.ts';
import { audit } from '../platform/audit/audit.ts';
import { hashUsername } from '../platform/table/item-keys.ts';
import type { Account } from './account.ts';
import { isUnchanged, updateAccount } from './account-store.ts';
import { requireNamedAccount } from './change-account.ts';
import { isTakenUnfolded } from './find-by-name.ts';
import { forgetGuesses } from './guessing/generation.ts';
import { claimName, releaseName } from './name-claims.ts';
import { namesOf } from './username.ts';

/** An address that only the username stood for follows it, so the account's links die. */
export async function setUsername(userId: string, username: string): Promise<Account> {
  const account = await requireNamedAccount(userId);
  if (account.username === username) return account;
  const [former, filed] = [account.foldedName ?? account.username, foldUsername(username)];
  const named = { userId, ...namesOf(username) };
  if ((await isTakenUnfolded(username, userId)) || !(await claimName(filed, ['username'], named))) {
    throw new Refusal('username_taken', 'Another account has this username. Choose another.');
  }
  if (account.email && account.emailVerified) await claimName(account.email, ['address'], named);
  const renamedAt = Date.now();
  const change = { ...namesOf(username), ev: (account.ev ?? 0) + 1, pendingEmail: undefined };
  const renamed = await updateAccount(userId, change, isUnchanged(account));
  // The claim is left to lapse, since a repeat of this call may be about to write under it.
  if (!renamed) throw new Unavailable('The account changed meanwhile.');
  audit('username_changed', { userId });
  if (former !== filed) {
    // Or this user's devices would be known to whoever takes the name next.
    await forgetGuesses(hashUsername(former));
    await releaseName(former, 'username', userId, renamedAt);
  }
  return renamed;
}
