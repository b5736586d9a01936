import type { Account } from '../../accounts/account.ts';
import { getAccount } from '../../accounts/account-store.ts';
import { hasAlias, putAlias, type Spelling } from '../../accounts/aliases.ts';
import { getAccountByName } from '../../accounts/find-by-name.ts';
import { foldUsername } from '../../contract/username.ts';
import { audit } from '../../platform/audit/audit.ts';
import { together } from '../../platform/together.ts';
import { judgeStoredPassword } from './check-built-in.ts';
import type { Credentials } from './credentials.ts';
import type { PasswordCheck, ProvedUser } from './password-check.ts';

async function judgeOutside(
  arn: string,
  credentials: Credentials,
  spelling: Spelling,
): Promise<ProvedUser | undefined> {
  // Loaded late, so that only deployments with an authenticator pay for the Lambda client.
  const { askAuthenticator } = await import('./ask-authenticator.ts');
  const askedAt = Date.now();
  const reply = await askAuthenticator(arn, credentials);
  if (!reply) {
    audit('login_refused', { ip: credentials.ip, reason: 'authenticator' });
    return undefined;
  }
  const { userId, claims } = reply;
  let [account] = await together([getAccount(userId), putAlias(userId, spelling)]);
  if (reply.migrate && !account?.passwordHash && !account?.disabled) {
    const { migrate } = await import('./migrate.ts');
    account = await migrate(reply, credentials, account, askedAt);
  }
  // The directory may know a migrated user by other names too, and by a password that has since changed.
  return account?.passwordHash
    ? judgeStoredPassword(account, credentials)
    : { userId, claims, askedAt, account };
}

async function judgeMovedIn(
  account: Account,
  credentials: Credentials,
  spelling: Spelling,
): Promise<ProvedUser | undefined> {
  const user = await judgeStoredPassword(account, credentials);
  if (user && !account.disabled) await putAlias(account.userId, spelling);
  return user;
}

/** Has the team's authenticator check a password, unless Baton has been given it by an import or a migration. */
export function outsideCheck(arn: string, credentials: Credentials): PasswordCheck {
  const { username } = credentials;
  // The directory may take every spelling for the same user, so they share one counter.
  const name = foldUsername(username);
  const spelling = { name, unfoldedName: name === username ? undefined : username };
  return {
    ...spelling,
    isNameOf: (userHash) => hasAlias(userHash, spelling),
    lookUp: () => getAccountByName(username),
    judge: (account) =>
      account?.movedIn && account.passwordHash
        ? judgeMovedIn(account, credentials, spelling)
        : judgeOutside(arn, credentials, spelling),
  };
}
