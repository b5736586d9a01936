// What someone gets who has shown that an address is theirs: a new account, or the one that had it unproved.
import { hashUserId } from '../../platform/table/item-keys.ts';
import { listUnendedSessions } from '../../sessions/session-store.ts';
import type { NamedAccount } from '../account.ts';
import { type Account, emailOf } from '../account.ts';
import { wereEverReplaced } from '../claim-edits.ts';
import { storeNewAccount } from '../create-user.ts';
import { getAccountByName } from '../find-by-name.ts';
import { NO_WAYS_IN } from '../methods/methods.ts';
import { withoutUnsureProfile } from '../profile.ts';
import { madeUpName } from '../username.ts';
import { changeAccount } from '../writer/change-account.ts';
import type { Cause } from '../writer/news.ts';

/** Nobody has been in it, and no admin has touched more than its claims. So nothing is lost if it goes. */
export const isMereSignup = ({ isWaiting, mustVerifyEmail, epoch, ev }: Account): boolean =>
  Boolean(isWaiting && mustVerifyEmail) && epoch === 0 && !ev;

/** The account whose address this is, unless that is a mere signup. */
export function ifHolding(account: Account | undefined, email: string): Account | undefined {
  return account && emailOf(account) === email && !isMereSignup(account) ? account : undefined;
}

/** Gives undefined if an account has the address. One that has it only as its name can't keep its owner out. */
export async function nameForOwnerOf(email: string, prefix: string): Promise<string | undefined> {
  const found = await getAccountByName(email);
  if (!found) return email;
  if (emailOf(found) !== email) return madeUpName(prefix);
  // An earlier release leaves the mark as it is when it lets the signup in.
  const isUnused = isMereSignup(found) && (await listUnendedSessions(hashUserId(found.userId))).length === 0;
  return isUnused ? email : undefined;
}

/** Stores an account that `nameForOwnerOf` has named, in place of a mere signup. Gives undefined after a lost race. */
export async function storeForOwner(draft: NamedAccount, by?: Cause): Promise<NamedAccount | undefined> {
  const found = await getAccountByName(draft.username);
  if (found) {
    await changeAccount(found.userId, found, (account) =>
      account && isMereSignup(account) ? { erases: true } : undefined,
    );
  }
  return storeNewAccount(draft, by);
}

/**
 * The fields by which the owner of an unverified address takes its account. A stranger may have signed up with it,
 * so their ways in and their profile go. One-time codes stay, since no mailbox may turn them off.
 */
export function takenOver(account: Account, mayBeAnothersSignup: boolean): Partial<Account> {
  const isSignup = account.mustVerifyEmail && !account.movedIn;
  // If it may have been in use, claims that replaced the signup's are an admin's word on that user.
  const isAsSignedUp = account.isWaiting || !wereEverReplaced(account);
  const hasUnsureClaims = isSignup && (account.isContested || (mayBeAnothersSignup && isAsSignedUp));
  return { ...NO_WAYS_IN, ...withoutUnsureProfile(account), ...(hasUnsureClaims && { claims: '{}' }) };
}
