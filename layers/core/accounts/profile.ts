// No change to a profile ends a session or voids anything.
import { type Profile, type ProfileChanges, profileFrom } from '../contract/profile.ts';
import type { Account } from './account.ts';
import { getAccount, requireAccountIfBuiltIn } from './account-store.ts';
import { changeOwnAccount, type SignedInUser } from './own-account.ts';
import { finishPendingSweep } from './sweep.ts';
import { changeAccount } from './writer/change-account.ts';

export const hasProfile = (account: Profile | undefined, profile: Profile): boolean =>
  Object.entries(profile).every(([field, value]) => account?.[field as keyof Profile] === value);

/** The fields of a profile that the team gives. With a name, it outlasts a takeover by the owner of the address. */
export function vouchedProfile(changes: ProfileChanges): Partial<Account> {
  return { ...profileFrom(changes), ...(changes.name && { isProfileVouched: true }) };
}

/** Removes a profile that whoever held an unverified address has given, since that may be a stranger. */
export const withoutUnsureProfile = ({ isProfileVouched, movedIn }: Account): Profile =>
  (isProfileVouched ?? movedIn) ? {} : { name: undefined, picture: undefined, locale: undefined };

export function updateOwnProfile(user: SignedInUser, changes: ProfileChanges): Promise<Account | undefined> {
  const profile = profileFrom(changes);
  const set = { ...profile, ...(profile.name && { isProfileVouched: false }) };
  return changeOwnAccount(user, (account) => (hasProfile(account, profile) ? undefined : { set }));
}

/** Unlike `changeAsAdmin` it leaves no change notice, so an authenticator function may call it during a login. */
export async function setProfile(userId: string, changes: ProfileChanges): Promise<Account> {
  const read = await getAccount(userId);
  // This may be the repeat of a call that an outage stopped before it had reached every session.
  if (read) await finishPendingSweep(read);
  const changed = await changeAccount(userId, read, (account) => {
    requireAccountIfBuiltIn(userId, account);
    const isSame = account && hasProfile(account, profileFrom(changes));
    return isSame ? undefined : { set: vouchedProfile(changes), prevails: true };
  });
  return changed as Account;
}
