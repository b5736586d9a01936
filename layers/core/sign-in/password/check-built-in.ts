import { getUserIdFiledUnder, locateName } from '../../accounts/find-by-name.ts';
import { verifyPassword } from '../../accounts/password-hash.ts';
import { audit } from '../../platform/audit/audit.ts';
import { hashUserId } from '../../platform/table/item-keys.ts';
import type { Credentials } from './credentials.ts';
import type { PasswordCheck } from './password-check.ts';

/** Checks a password against Baton's own accounts. */
export async function builtInCheck({ username, password, ip }: Credentials): Promise<PasswordCheck> {
  // Not simply the folded name: the owner of a look-alike account could then clear this one's counters.
  const { name, readAccount } = await locateName(username);
  return {
    name,
    lookUp: readAccount,
    async isNameOf(userHash) {
      const userId = await getUserIdFiledUnder(name);
      return userId !== undefined && hashUserId(userId) === userHash;
    },
    async judge(account) {
      if ((await verifyPassword(password, account?.passwordHash)) && account) {
        return { userId: account.userId, account };
      }
      const reason = account ? 'wrong_password' : 'unknown_user';
      audit('login_refused', { userId: account?.userId, ip, reason });
      return undefined;
    },
  };
}
