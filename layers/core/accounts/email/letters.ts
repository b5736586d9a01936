import type { EmailKind, LinkAction } from '../../contract/email.ts';
import type { MailJob } from '../../platform/mail-queue.ts';
import { emailOf, isNamed, type NamedAccount, stampOf } from '../account.ts';
import { getAccount } from '../account-store.ts';
import { getAccountByName } from '../find-by-name.ts';
import { holderOf, type NameUse } from '../name-claims.ts';

/** What a job comes to, now that its account has been read. */
export interface Letter {
  readonly kind: EmailKind;
  readonly account: NamedAccount;
  /** Always an address that was stored, never one that a stranger typed and that merely matched. */
  readonly to: string;
  readonly linkTo?: LinkAction;
  /** If not, the account may be a stranger's, who must not get to write to this mailbox. */
  readonly isVerified: boolean;
  /** The address is the username of another account, whose owner may take the message to be about theirs. */
  readonly isAnothersName?: boolean;
}

async function isAnothers(address: string, use: NameUse, { userId }: NamedAccount): Promise<boolean> {
  const holder = await holderOf(address, use);
  return holder !== undefined && holder.userId !== userId;
}

/** Gives the letter, or for the log the reason why there is none. */
export async function letterFor(job: MailJob): Promise<Letter | string> {
  const account = await ('username' in job ? getAccountByName(job.username) : getAccount(job.userId));
  if (!isNamed(account)) return 'unknown_user';
  const to = ('to' in job && job.to) || emailOf(account);
  if (!to) return 'no_address';
  const letter = {
    kind: job.kind,
    account,
    to,
    isVerified: ('isVerified' in job ? job.isVerified : account.emailVerified) === true,
  };

  if ('username' in job) {
    if (account.disabled) return 'disabled';
    return (await isAnothers(to, 'address', account)) ? 'email_taken' : { ...letter, linkTo: 'reset' };
  }
  if (job.kind !== 'verify_email') return letter;
  if (account.disabled || job.stamp !== stampOf(account)) return 'account_changed';
  if (await isAnothers(to, 'address', account)) return { ...letter, kind: 'email_taken' };
  return { ...letter, linkTo: 'verify', isAnothersName: await isAnothers(to, 'username', account) };
}
