import { Refusal } from '../contract/errors.ts';
import type { Claims } from '../contract/session.ts';
import { audit } from '../platform/audit/audit.ts';
import { hashUserId, hashUsername } from '../platform/table/item-keys.ts';
import { endUsersSessions } from '../sessions/end-sessions.ts';
import { type Account, isNamed, type NamedAccount } from './account.ts';
import { type AccountChange, getAccount, writeAccountChange } from './account-store.ts';
import { leaveChangeNotice } from './change-notice.ts';
import { tellOwner } from './email/tell-owner.ts';
import { clearGuesses } from './guessing/generation.ts';
import { isBuiltInId } from './identifiers.ts';
import { hashPassword } from './password-hash.ts';
import { requireStrongPassword } from './password-rules.ts';
import { finishPendingSweep } from './sweep.ts';

type ChangeEvent = 'claims_changed' | 'user_disabled' | 'user_enabled' | 'password_changed';

export const userNotFound = (): Refusal => new Refusal('user_not_found', 'No account has this user id.');

export const noPassword = (): Refusal =>
  new Refusal('no_password', 'This user has no password in Baton. Change it where the user is kept.');

/** Returns only once the change has reached every session. */
async function changeAccount(userId: string, event: ChangeEvent, change: AccountChange): Promise<Account> {
  await leaveChangeNotice(userId);
  const account = await writeAccountChange(userId, change);
  if (!account) throw userNotFound();
  audit(event, { userId });
  if (event === 'password_changed') await tellOwner(account, { kind: event });
  await finishPendingSweep(account);
  return account;
}

export const setClaims = (userId: string, claims: Claims): Promise<Account> =>
  changeAccount(userId, 'claims_changed', { claims: JSON.stringify(claims) });

export async function disableUser(userId: string): Promise<Account> {
  // Sweeping first as well means that an outage never leaves the ban beside sessions that still work.
  await endUsersSessions(hashUserId(userId), 'account_changed');
  return changeAccount(userId, 'user_disabled', { disabled: true, endSessions: {} });
}

export const enableUser = (userId: string): Promise<Account> =>
  changeAccount(userId, 'user_enabled', { disabled: false });

/** Says how many ended. */
export async function endAllSessions(userId: string): Promise<number> {
  await leaveChangeNotice(userId);
  return endUsersSessions(hashUserId(userId), 'ended_by_admin');
}

export async function requireNamedAccount(userId: string): Promise<NamedAccount> {
  const account = await getAccount(userId);
  if (!isNamed(account)) throw userNotFound();
  return account;
}

export async function setPassword(userId: string, password: string): Promise<Account> {
  const account = await getAccount(userId);
  if (!isNamed(account)) throw isBuiltInId(userId) ? userNotFound() : noPassword();
  await requireStrongPassword(password, account);
  const passwordHash = await hashPassword(password);
  // Sweeping first as well means that an outage never leaves the new password beside the old sessions.
  await endUsersSessions(hashUserId(userId), 'account_changed');
  const changed = await changeAccount(userId, 'password_changed', { passwordHash, endSessions: {} });
  await clearGuesses(hashUsername(account.foldedName ?? account.username));
  return changed;
}
