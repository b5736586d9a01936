import { type Account, isNamed } from '../../accounts/account.ts';
import { getAccount, updateAccount } from '../../accounts/account-store.ts';
import { wasChangedSince } from '../../accounts/change-notice.ts';
import { moveIn } from '../../accounts/moving/move-in.ts';
import { holderOf } from '../../accounts/name-claims.ts';
import { hashPassword } from '../../accounts/password-hash.ts';
import { asEmailAddress } from '../../contract/email-address.ts';
import { Unavailable } from '../../contract/errors.ts';
import { audit } from '../../platform/audit/audit.ts';
import { log } from '../../platform/audit/log.ts';
import { fitsToken } from '../../tokens/claims.ts';
import type { Acceptance } from './ask-authenticator.ts';
import type { Credentials } from './credentials.ts';

/** What the first login has shown. */
type Proof = Pick<Account, 'passwordHash' | 'migratedAs'>;

async function storeAsNewcomer(reply: Acceptance, typedName: string, proof: Proof): Promise<boolean> {
  const { userId, claims, username = typedName } = reply;
  const email = asEmailAddress(reply.email ?? username);
  const newcomer = { userId, username, claims, email: email ?? null, ...proof };
  // Asked first, because a move that fails gives up the name, which a parallel login may be about to use.
  const emailVerified = reply.emailVerified && email !== undefined && !(await holderOf(email, 'address'));
  let outcome = await moveIn({ ...newcomer, emailVerified });
  if (outcome === 'address_taken') outcome = await moveIn(newcomer);
  if (outcome !== 'imported' && outcome !== 'exists')
    log.warn('A user could not be migrated', { userId, reason: outcome });
  return outcome === 'imported';
}

/** For an account that was imported with no password, to wait for its first login. */
async function storePassword(account: Account, { claims }: Acceptance, proof: Proof): Promise<boolean> {
  const merged = { ...JSON.parse(account.claims), ...claims };
  if (!fitsToken(merged)) return false;
  const change = { ...proof, claims: JSON.stringify(merged) };
  const isAsRead = {
    condition: 'attribute_not_exists(#passwordHash) AND #cv = :cv',
    values: { cv: account.cv },
  };
  return (await updateAccount(account.userId, change, isAsRead)) !== undefined;
}

/**
 * Keeps the password that the authenticator has just accepted, and gives what is stored about the user afterwards.
 * A user who can't be migrated still logs in, through the authenticator.
 */
export async function migrate(
  reply: Acceptance,
  { username, typedUsername, password }: Credentials,
  stored: Account | undefined,
  askedAt: number,
): Promise<Account | undefined> {
  const { userId } = reply;
  const proof = { passwordHash: await hashPassword(password), migratedAs: typedUsername.trim() };
  if (await wasChangedSince(userId, askedAt)) {
    throw new Unavailable("The user was changed while the authenticator's answer was on its way.");
  }
  const isMigrated = await (isNamed(stored)
    ? storePassword(stored, reply, proof)
    : storeAsNewcomer(reply, username, proof));
  if (isMigrated) audit('user_migrated', { userId });
  return getAccount(userId);
}
