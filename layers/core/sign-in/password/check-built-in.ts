import type { Account } from '../../accounts/account.ts';
import { locateName } from '../../accounts/find-by-name.ts';
import { readName } from '../../accounts/name-claims.ts';
import { checkPassword, hashPassword } from '../../accounts/password-hash.ts';
import { changeAccount } from '../../accounts/writer/change-account.ts';
import { audit } from '../../platform/audit/audit.ts';
import { hashUserId } from '../../platform/table/item-keys.ts';
import type { Credentials, PasswordCheck, ProvedUser } from './credentials.ts';

/** This is no change of password, so sessions and links stay. A real change that came first is not undone. */
async function replaceHash(checked: Account, password: string): Promise<void> {
  const set = { passwordHash: await hashPassword(password) };
  await changeAccount(checked.userId, checked, (account) =>
    account?.passwordHash === checked.passwordHash ? { set } : undefined,
  );
}

/** Gives undefined for a wrong password, or no account. */
export async function judgeStoredPassword(
  account: Account | undefined,
  { password, ip }: Credentials,
): Promise<ProvedUser | undefined> {
  const verdict = await checkPassword(password, account?.passwordHash);
  if (verdict === 'wrong' || !account) {
    audit('login_refused', {
      userId: account?.userId,
      ip,
      reason: account ? 'wrong_password' : 'unknown_user',
    });
    return undefined;
  }
  const rehash = verdict === 'right-but-foreign' ? () => replaceHash(account, password) : undefined;
  return { userId: account.userId, account, rehash };
}

/** Checks a password against Baton's own accounts: one check for each that the name may mean. */
export async function builtInChecks(credentials: Credentials): Promise<PasswordCheck[]> {
  // Guesses count under the account's own name, so that its address is no second allowance. Nor simply under the
  // folded name: the owner of a look-alike account could then clear this one's counters.
  return (await locateName(credentials.username)).map(({ name, readAccount }) => ({
    name,
    lookUp: readAccount,
    async isNameOf(userHash) {
      const { userId } = await readName(name);
      return userId !== undefined && hashUserId(userId) === userHash;
    },
    judge: (account) => judgeStoredPassword(account, credentials),
  }));
}
