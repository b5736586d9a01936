import type { Notice } from '../../platform/mail-queue.ts';
import { type Account, emailOf } from '../account.ts';
import type { AccountEvent, News } from '../writer/news.ts';

const NOTICES: Partial<Record<AccountEvent, readonly [kind: Notice['kind'], change?: string]>> = {
  password_changed: ['password_changed'],
  email_change_requested: ['email_change_requested'],
  email_changed: ['email_changed'],
  second_factor_enabled: ['second_factor_changed', 'An authenticator app was set up'],
  second_factor_disabled: ['second_factor_changed', 'One-time codes were turned off'],
  recovery_codes_replaced: ['second_factor_changed', 'The recovery codes were replaced'],
  recovery_code_used: ['second_factor_changed', 'A recovery code was used'],
  password_removed: ['sign_in_method_changed', 'The password was removed'],
  passkey_added: ['sign_in_method_changed', 'A passkey was added'],
  passkey_removed: ['sign_in_method_changed', 'A passkey was removed'],
  provider_linked: ['sign_in_method_changed', 'A provider was linked'],
  provider_unlinked: ['sign_in_method_changed', 'A provider was unlinked'],
};

const CAUSES: Partial<Record<NonNullable<News['reason']>, string>> = {
  admin: 'by an administrator',
  reset: 'by a password reset',
  recovery: 'when the account was recovered',
  email_code: 'at the first sign-in with a mailed code',
};

/** A passkey's name is left out, since a thief may have chosen it. */
function waysBesidesPassword({ passkeys = [], identities = [] }: Account): string {
  const counted = passkeys.length === 1 ? '1 passkey' : `${passkeys.length} passkeys`;
  return [...(passkeys.length > 0 ? [counted] : []), ...identities.map(({ provider }) => provider)].join(
    ', ',
  );
}

/** What the owner is told of a change. The address is fixed now, so that no later change can steer a message. */
export function noticesOf(news: News, before: Account | undefined, after: Account): Notice[] {
  return news.events.flatMap(({ event, provider }) => {
    const [kind, change] = NOTICES[event] ?? [];
    const reader = event === 'email_changed' ? before : after;
    const to = reader && emailOf(reader);
    if (!kind || !to) return [];
    // After a recovery the former address may be the thief's.
    const movedTo = event === 'email_changed' && news.reason !== 'recovery' ? emailOf(after) : undefined;
    const isReset = event === 'password_changed' && news.reason === 'reset';
    return {
      kind,
      userId: after.userId,
      to,
      isVerified: reader.emailVerified === true,
      knownAs: reader.username,
      deviceName: news.deviceName,
      newEmail: event === 'email_change_requested' ? after.pendingEmail : movedTo,
      change:
        change &&
        [change, provider && `(${provider})`, news.reason && CAUSES[news.reason]].filter(Boolean).join(' '),
      otherWaysIn: isReset ? waysBesidesPassword(after) || 'none' : undefined,
    };
  });
}
