import { isNamed } from '../../accounts/account.ts';
import { provePassword } from '../../accounts/prove-password.ts';
import { Refusal } from '../../contract/errors.ts';
import { authTimeOf, claimsOf } from '../../tokens/session-claims.ts';
import type { Caller } from '../signing-in.ts';

const RECENT_MS = 10 * 60_000;

export const isRecent = (authTime: number): boolean => Date.now() - authTime <= RECENT_MS;

export const signInAgain = (): Refusal =>
  new Refusal(
    'insufficient_user_authentication',
    'Confirm that it is you: sign in again, and then repeat this.',
  );

/** The token must be recent too, or one that was stolen earlier would gain from the owner's signing in again. */
export function requireRecentSignIn({ session, tokenClaims }: Caller): void {
  const isUsersOwnClaim = 'auth_time' in claimsOf(session);
  const isTokenRecent = isUsersOwnClaim || isRecent(Number(tokenClaims.auth_time) * 1000);
  if (!isTokenRecent || !isRecent(authTimeOf(session))) throw signInAgain();
}

/** Asks for the current password. From a user who has none in Baton, a recent sign-in does in its place. */
export async function proveOwner(caller: Caller, currentPassword: string | undefined): Promise<void> {
  const { session, account, ip } = caller;
  if (!isNamed(account) || !account.passwordHash) return requireRecentSignIn(caller);
  if (currentPassword === undefined) throw new Refusal('invalid_request', 'current_password is required.');
  await provePassword(session, account, { currentPassword, ip });
}
