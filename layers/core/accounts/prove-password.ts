import { Refusal } from '../contract/errors.ts';
import { requireWellEncoded } from '../contract/input.ts';
import { audit } from '../platform/audit/audit.ts';
import type { LiveSession } from '../sessions/session.ts';
import type { NamedAccount } from './account.ts';
import { attempt } from './guessing/attempt.ts';
import { passwordLimit } from './guessing/limits.ts';
import { verifyPassword } from './password-hash.ts';

export interface PasswordProof {
  readonly currentPassword: string;
  readonly ip: string;
}

export const wrongPassword = (): Refusal =>
  new Refusal('invalid_credentials', 'The current password is wrong. Check it and try again.');

/** Checks the current password as one guess, or else `alternative`, and says which of them matched. */
export async function provePassword(
  { userId, sessionId }: LiveSession,
  { username, foldedName: name = username, passwordHash }: NamedAccount,
  { currentPassword, ip }: PasswordProof,
  alternative?: string,
): Promise<'current' | 'alternative'> {
  async function check(): Promise<'current' | 'alternative' | undefined> {
    if (await verifyPassword(currentPassword, passwordHash)) return 'current';
    return alternative !== undefined && (await verifyPassword(alternative, passwordHash))
      ? 'alternative'
      : undefined;
  }
  const match = await attempt(await passwordLimit({ name, ip, findSession: async () => sessionId }), check);
  if (match) return match;
  audit('login_refused', { userId, sessionId, ip, reason: 'wrong_current_password' });
  requireWellEncoded('current_password', currentPassword);
  throw wrongPassword();
}
