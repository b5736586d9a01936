import { getAccount } from '../../accounts/account-store.ts';
import { hasAlias, putAlias } from '../../accounts/aliases.ts';
import { foldUsername } from '../../contract/username.ts';
import { audit } from '../../platform/audit/audit.ts';
import { together } from '../../platform/together.ts';
import { judgeStoredPassword } from './check-built-in.ts';
import type { Credentials } from './credentials.ts';
import type { PasswordCheck } from './password-check.ts';

/** Has the team's authenticator check a password. */
export function outsideCheck(arn: string, credentials: Credentials): PasswordCheck {
  const { username, ip } = credentials;
  // The directory may take every spelling for the same user, so they share one counter.
  const name = foldUsername(username);
  const spelling = { name, unfoldedName: name === username ? undefined : username };
  return {
    ...spelling,
    isNameOf: (userHash) => hasAlias(userHash, spelling),
    async judge() {
      // Loaded late, so that only deployments with an authenticator pay for the Lambda client.
      const { askAuthenticator } = await import('./ask-authenticator.ts');
      const askedAt = Date.now();
      const reply = await askAuthenticator(arn, credentials);
      if (!reply) {
        audit('login_refused', { ip, reason: 'authenticator' });
        return undefined;
      }
      const { userId, claims } = reply;
      const [stored] = await together([getAccount(userId), putAlias(userId, spelling)]);
      // The directory may know a migrated user by other names too, and by a password that has since changed.
      if (stored?.passwordHash) return judgeStoredPassword(stored, credentials);
      if (!reply.migrate || stored?.disabled) return { userId, claims, askedAt, account: stored };
      const { migrate } = await import('./migrate.ts');
      const account = await migrate(reply, credentials, stored, askedAt);
      // A reset may have come first, and the password that is stored now is what counts.
      return account?.passwordHash
        ? judgeStoredPassword(account, credentials)
        : { userId, claims, askedAt, account };
    },
  };
}
