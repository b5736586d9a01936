import { type Account, isNamed } from '../../accounts/account.ts';
import { getAccount } from '../../accounts/account-store.ts';
import { wasChangedSince } from '../../accounts/change-notice.ts';
import { moveIn } from '../../accounts/moving/move-in.ts';
import { hashPassword } from '../../accounts/password-hash.ts';
import { changeAccount } from '../../accounts/writer/change-account.ts';
import { asEmailAddress } from '../../contract/email-address.ts';
import { Unavailable } from '../../contract/errors.ts';
import { salvageProfile } from '../../contract/foreign-profile.ts';
import { log } from '../../platform/audit/log.ts';
import { fitsToken } from '../../tokens/session-claims.ts';
import type { Acceptance } from './ask-authenticator.ts';
import type { Credentials } from './credentials.ts';

/** What the first login has shown. */
type Proof = Pick<Account, 'passwordHash' | 'migratedAs'>;

async function storeAsNewcomer(reply: Acceptance, typedName: string, proof: Proof): Promise<void> {
  const { userId, claims, username = typedName } = reply;
  const email = asEmailAddress(reply.email ?? username);
  if (reply.email && !email) log.warn('A migrated user has an address that mail cannot go to', { userId });
  const { profile } = salvageProfile(reply, [email]);
  const newcomer = { userId, username, claims, email: email ?? null, ...profile, ...proof };
  const emailVerified = reply.emailVerified && email !== undefined;
  let outcome = await moveIn({ ...newcomer, emailVerified }, 'user_migrated');
  if (outcome === 'email_taken') outcome = await moveIn(newcomer, 'user_migrated');
  if (outcome !== 'imported' && outcome !== 'exists')
    log.warn('A user could not be migrated', { userId, reason: outcome });
}

/** For an account that was imported with no password, to wait for its first login. */
async function storePassword(read: Account, { claims }: Acceptance, proof: Proof): Promise<void> {
  await changeAccount(read.userId, read, (account) => {
    const merged = { ...JSON.parse(read.claims), ...claims };
    if (account?.cv !== read.cv || account.passwordHash || !fitsToken(merged)) return undefined;
    return { set: { ...proof, claims: JSON.stringify(merged), cv: read.cv }, event: 'user_migrated' };
  });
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
  await (isNamed(stored) ? storePassword(stored, reply, proof) : storeAsNewcomer(reply, username, proof));
  return getAccount(userId);
}
