import { audit } from '../platform/audit/audit.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { hashUsername } from '../platform/table/item-keys.ts';
import { endUsersSessions } from '../sessions/end-sessions.ts';
import type { LiveSession } from '../sessions/session.ts';
import { writeNewPassword } from './account-store.ts';
import { tellOwner } from './email/tell-owner.ts';
import { clearGuesses } from './guessing/generation.ts';
import { hashPassword } from './password-hash.ts';
import { requireStrongPassword } from './password-rules.ts';
import { accountWithPassword, type PasswordProof, provePassword, wrongPassword } from './prove-password.ts';
import { finishPendingSweep } from './sweep.ts';

export interface PasswordChange extends PasswordProof {
  readonly newPassword: string;
}

/** Changes the password of a session's user, and ends their other sessions. */
export async function changePassword(session: LiveSession, change: PasswordChange): Promise<void> {
  const { userId, sessionId, userHash } = session;
  const { newPassword, ip } = change;
  const account = await accountWithPassword(session);
  const { username, foldedName: name = username, epoch, createdAt } = account;
  await requireStrongPassword(newPassword, account);

  // After a 503 the caller repeats a request whose new password may already be the stored one.
  const mayBeRepeat = account.pendingSweep !== undefined && account.sparedSessionId === sessionId;
  const match = await provePassword(session, account, change, mayBeRepeat ? newPassword : undefined);
  if (match === 'alternative') return;

  const passwordHash = await hashPassword(newPassword);
  // Sweeping first as well means that an outage never leaves the new password beside the old sessions.
  await endUsersSessions(userHash, 'account_changed', sessionId);
  // Every new password raises the epoch. The hash alone also changes when a login replaces an imported one.
  const isAsVerified = '#epoch = :epoch AND #createdAt = :createdAt';
  const changed = await writeNewPassword(
    userId,
    { passwordHash, endSessions: { except: sessionId } },
    { condition: isAsVerified, values: { epoch, createdAt } },
  );
  if (!changed) throw wrongPassword();
  audit('password_changed', { userId, sessionId, ip });
  await tellOwner(changed, { kind: 'password_changed', deviceName: session.deviceName });
  await bestEffort('clear the guesses at a password', clearGuesses(hashUsername(name)));
  await finishPendingSweep(changed);
}
