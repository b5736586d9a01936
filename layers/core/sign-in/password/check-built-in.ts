import { getAccountByName } from '../../accounts/account-store.ts';
import { verifyPassword } from '../../accounts/password-hash.ts';
import { audit } from '../../platform/audit/audit.ts';
import type { AuthenticatedUser } from '../start-session.ts';
import type { Credentials } from './credentials.ts';

/** Checks a password against Baton's own accounts. Gives undefined for a wrong name or password. */
export async function checkBuiltIn({
  username,
  password,
  ip,
}: Credentials): Promise<AuthenticatedUser | undefined> {
  const account = await getAccountByName(username);
  if ((await verifyPassword(password, account?.passwordHash)) && account) {
    return { userId: account.userId, account };
  }
  audit('login_refused', {
    userId: account?.userId,
    ip,
    reason: account ? 'wrong_password' : 'unknown_user',
  });
  return undefined;
}
