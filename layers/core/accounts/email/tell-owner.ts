import { type MailRequest, type Notice, queueMailIfPossible } from '../../platform/mail-queue.ts';
import { type Account, emailOf, stampOf } from '../account.ts';

/** The address is fixed now, so that a message which waits for a retry can't be steered to another. */
export async function tellOwner(
  account: Account,
  notice: Omit<Notice, 'userId' | 'to' | 'isVerified'>,
): Promise<void> {
  const to = emailOf(account);
  if (to)
    await queueMailIfPossible({
      ...notice,
      userId: account.userId,
      to,
      isVerified: account.emailVerified === true,
    });
}

/** The stamp is taken now too, or a late message could carry a live link past the owner's reset. */
export const verificationOf = (account: Account, to: string): MailRequest => ({
  kind: 'verify_email',
  userId: account.userId,
  to,
  stamp: stampOf(account),
});

/** Sends a link to the account's address, if it has one that is not verified. */
export async function askToVerify(account: Account): Promise<void> {
  const to = emailOf(account);
  if (to && !account.emailVerified) await queueMailIfPossible(verificationOf(account, to));
}
