import { getAccount } from '../../accounts/account-store.ts';
import { KNOWN_SOURCE_MS } from '../../accounts/guessing/limits.ts';
import { audit } from '../../platform/audit/audit.ts';
import { aliasKey } from '../../platform/table/item-keys.ts';
import { putItem, ttlAt } from '../../platform/table/table.ts';
import type { AuthenticatedUser } from '../start-session.ts';
import type { Credentials } from './credentials.ts';

/** Has the team's authenticator check a password. Gives undefined if it refuses. */
export async function checkOutside(
  arn: string,
  credentials: Credentials,
): Promise<AuthenticatedUser | undefined> {
  // Loaded late, so that only deployments with an authenticator pay for the Lambda client.
  const { askAuthenticator } = await import('./ask-authenticator.ts');
  const askedAt = Date.now();
  const reply = await askAuthenticator(arn, credentials);
  if ('refused' in reply) {
    audit('login_refused', { ip: credentials.ip, reason: 'authenticator' });
    return undefined;
  }
  // Lets `deleteUser` find the places from which this name signed in.
  await putItem(aliasKey(reply.userId, credentials.username), { ttl: ttlAt(Date.now() + KNOWN_SOURCE_MS) });
  return { ...reply, askedAt, account: await getAccount(reply.userId) };
}
