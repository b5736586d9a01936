import { Refusal } from '../contract/errors.ts';
import { audit } from '../platform/audit/audit.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { requireWellEncoded } from '../platform/input.ts';
import { hashUsername } from '../platform/table/item-keys.ts';
import { endUsersSessions } from '../sessions/end-sessions.ts';
import type { LiveSession } from '../sessions/session.ts';
import { getAccount, writeAccountChange } from './account-store.ts';
import { noPassword } from './change-account.ts';
import { clearGuesses } from './guessing/generation.ts';
import { limitGuesses } from './guessing/limits.ts';
import { hashPassword, verifyPassword } from './password-hash.ts';
import { requireStrongPassword } from './password-rules.ts';
import { finishPendingSweep, isDoomed } from './sweep.ts';

export interface PasswordChange {
  readonly currentPassword: string;
  readonly newPassword: string;
  readonly ip: string;
}

const wrongPassword = (): Refusal =>
  new Refusal('invalid_credentials', 'current_password is wrong. Check it and try again.');

/** Changes the password of a session's user, and ends their other sessions. */
export async function changePassword(session: LiveSession, change: PasswordChange): Promise<void> {
  const { userId, sessionId, userHash } = session;
  const { currentPassword, newPassword, ip } = change;
  const account = await getAccount(userId);
  if (!account?.username || !account.passwordHash) throw noPassword();
  const { username, foldedName: name = username, passwordHash: verified, epoch } = account;

  await finishPendingSweep(account);
  if (isDoomed(session, account)) throw new Refusal('invalid_token', 'The session was ended. Log in again.');
  await requireStrongPassword(newPassword, username);

  // After a 503 the caller repeats a request whose new password may already be the stored one.
  const mayBeRepeat = account.pendingSweep !== undefined && account.sparedSessionId === sessionId;
  const match = await limitGuesses(
    { name, ip, findSession: async () => sessionId },
    {
      async check() {
        if (await verifyPassword(currentPassword, verified)) return 'current';
        return mayBeRepeat && (await verifyPassword(newPassword, verified)) ? 'new' : undefined;
      },
    },
  );
  if (match === 'new') return;
  if (!match) {
    audit('login_refused', { userId, sessionId, ip, reason: 'wrong_current_password' });
    requireWellEncoded('current_password', currentPassword);
    throw wrongPassword();
  }

  const passwordHash = await hashPassword(newPassword);
  // Sweeping first as well means that an outage never leaves the new password beside the old sessions.
  await endUsersSessions(userHash, 'account_changed', sessionId);
  const isAsVerified = '#passwordHash = :verified AND #epoch = :epoch';
  const isOwnWrite = '#passwordHash = :passwordHash AND #sparedSessionId = :sparedSessionId';
  const changed = await writeAccountChange(
    userId,
    { passwordHash, endSessions: { except: sessionId } },
    { condition: `(${isAsVerified}) OR (${isOwnWrite})`, values: { verified, epoch } },
  );
  if (!changed) throw wrongPassword();
  audit('password_changed', { userId, sessionId, ip });
  await bestEffort('clear the guesses at a password', clearGuesses(hashUsername(name)));
  await finishPendingSweep(changed);
}
