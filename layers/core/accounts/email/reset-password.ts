import { randomUUID } from 'node:crypto';
import { Refusal } from '../../contract/errors.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { queueMail } from '../../platform/mail-queue.ts';
import { settings } from '../../platform/settings.ts';
import { hashUsername } from '../../platform/table/item-keys.ts';
import { inBatches } from '../../platform/together.ts';
import { type Account, filedNameOf, stampOf } from '../account.ts';
import { requireNamed } from '../account-store.ts';
import { clearGuesses } from '../guessing/generation.ts';
import { clearCodeGuesses } from '../guessing/limits.ts';
import { changeAsAdmin } from '../manage-account.ts';
import { NO_WAYS_IN } from '../methods/methods.ts';
import { holderOf } from '../name-claims.ts';
import { hashPassword } from '../password-hash.ts';
import { requireStrongPassword } from '../password-rules.ts';
import { changeAccount } from '../writer/change-account.ts';
import { takenOver } from './address-owner.ts';
import { withAddress } from './change-email.ts';
import { limitMailRequests } from './limits.ts';
import { invalidLink, openLink } from './links.ts';

export interface PasswordReset {
  readonly token: string;
  readonly newPassword: string;
  /** Also removes the passkeys and unlinks the providers. */
  readonly removeMethods?: boolean;
  readonly ip: string;
}

/** Only the mailer looks the name up, so nothing in the reply or its timing can depend on the account. */
export async function requestReset(username: string, ip: string): Promise<void> {
  await limitMailRequests(ip, () => queueMail({ kind: 'reset_password', username }));
}

/** Sets a new password and ends every session. The link also shows that the address is the user's. */
export async function resetPassword({ token, newPassword, removeMethods, ip }: PasswordReset): Promise<void> {
  const { account: read, email } = await openLink('reset', token);
  const { userId, username, foldedName: name = username } = read;
  await requireStrongPassword(newPassword, read);
  const passwordHash = await hashPassword(newPassword);

  // No cut-off stops this, since a thief can cause those.
  await changeAccount(userId, read, async (account) => {
    if (!account || stampOf(account) !== stampOf(read)) throw invalidLink();
    const { emailVerified } = account;
    const set = {
      passwordHash,
      ...(removeMethods && NO_WAYS_IN),
      ...(!emailVerified && takenOver(account, settings().email?.verifyByCode === true)),
      ...(!emailVerified && !(await holderOf(email, 'address')) && { email, emailVerified: true }),
    };
    return {
      set,
      endsSessions: true,
      prevails: true,
      event: 'password_changed',
      by: { ip, reason: 'reset' },
    };
  });
  // Beside an authenticator, guesses are counted under whatever was typed.
  const names = settings().authenticatorArn ? [name, email] : [name];
  await bestEffort('clear the guesses at a password', inBatches(names.map(hashUsername), clearGuesses));
}

/** Leaves a reset link to this address as the only way into the account. */
export async function recoverUser(userId: string, email: string): Promise<Account> {
  const { email: mail, authenticatorArn } = settings();
  if (!mail) throw new Refusal('invalid_request', 'recoverUser mails a link, so it needs the email setting.');
  const holder = await holderOf(email, 'address');
  if (holder && holder.userId !== userId) {
    // The owner may have made it while they tried to get back in.
    const advice = 'If that is a new, empty account of the same person, delete it first.';
    throw new Refusal('email_taken', `The account ${holder.userId} has verified this address. ${advice}`);
  }
  // With no password of its own, an account takes the directory's again, which the thief may know.
  const passwordHash = authenticatorArn && (await hashPassword(randomUUID()));
  const recovered = await changeAsAdmin(userId, async (account) => ({
    set: {
      ...(await withAddress(requireNamed(account), { email, verified: true }, true)),
      ...NO_WAYS_IN,
      passwordHash,
      totp: undefined,
    },
    endsSessions: true,
    cutsOff: true,
    event: 'user_recovered',
    by: { reason: 'recovery' },
  }));
  await clearGuesses(hashUsername(filedNameOf(recovered) ?? email));
  await clearCodeGuesses(userId);
  await queueMail({ kind: 'reset_password', username: email, isRecovery: true });
  return recovered;
}
