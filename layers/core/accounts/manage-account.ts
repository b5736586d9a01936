// What the admin actions change in an account, apart from its address and its claims.
import { hashUsername } from '../platform/table/item-keys.ts';
import { type Account, isNamed, noPassword } from './account.ts';
import { getAccount, requireAccountIfBuiltIn, requireNamed, userNotFound } from './account-store.ts';
import { leaveChangeNotice } from './change-notice.ts';
import { clearGuesses } from './guessing/generation.ts';
import { clearCodeGuesses } from './guessing/limits.ts';
import { isBuiltInId } from './identifiers.ts';
import { NO_WAYS_IN } from './methods/methods.ts';
import { hashPassword } from './password-hash.ts';
import { requireStrongPassword } from './password-rules.ts';
import { finishPendingSweep } from './sweep.ts';
import { namesOf, requireResettable } from './username.ts';
import type { Change } from './writer/change.ts';
import { changeAccount } from './writer/change-account.ts';

/** A repeat of a call that an outage stopped halfway also finishes that call's sweep. */
export async function changeAsAdmin(
  userId: string,
  decide: (account: Account | undefined) => Change | undefined | Promise<Change>,
): Promise<Account> {
  await leaveChangeNotice(userId);
  const read = await getAccount(userId);
  const changed = (await changeAccount(userId, read, async (account) => {
    requireAccountIfBuiltIn(userId, account);
    const change = await decide(account);
    return change && { ...change, prevails: true };
  })) as Account;
  if (changed.pendingSweep === read?.pendingSweep) await finishPendingSweep(changed);
  return changed;
}

export const disableUser = (userId: string): Promise<Account> =>
  changeAsAdmin(userId, () => ({ set: { disabled: true }, endsSessions: true, event: 'user_disabled' }));

export const enableUser = (userId: string): Promise<Account> =>
  changeAsAdmin(userId, () => ({ set: { disabled: false }, event: 'user_enabled' }));

export async function setPassword(userId: string, password: string): Promise<Account> {
  const read = await getAccount(userId);
  if (!isNamed(read)) throw isBuiltInId(userId) ? userNotFound() : noPassword();
  await requireStrongPassword(password, read);
  const passwordHash = await hashPassword(password);
  const changed = await changeAsAdmin(userId, (account) => {
    requireNamed(account);
    return { set: { passwordHash }, endsSessions: true, event: 'password_changed' };
  });
  await clearGuesses(hashUsername(read.foldedName ?? read.username));
  return changed;
}

/** An address that only the username stood for follows it, so the account's links die. */
export const setUsername = (userId: string, username: string): Promise<Account> =>
  changeAsAdmin(userId, (account) => {
    const { username: former, email } = requireNamed(account);
    if (username === former) return undefined;
    if (!email) requireResettable(username);
    return { set: namesOf(username) };
  });

/** The lost phone may be signed in, so every session ends too. */
export async function resetSecondFactor(userId: string, everyMethod: boolean): Promise<Account> {
  const changed = await changeAsAdmin(userId, (account) => {
    if (!account) throw userNotFound();
    return {
      set: { totp: undefined, ...(everyMethod && NO_WAYS_IN) },
      endsSessions: true,
      by: { reason: 'admin' },
    };
  });
  await clearCodeGuesses(userId);
  return changed;
}
