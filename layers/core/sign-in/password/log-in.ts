import { limitGuesses } from '../../accounts/guessing/limits.ts';
import { Refusal, Unavailable } from '../../contract/errors.ts';
import { audit } from '../../platform/audit/audit.ts';
import { settings } from '../../platform/settings.ts';
import type { Grant } from '../../sessions/grant.ts';
import { type AuthenticatedUser, type SessionRequest, startSession } from '../start-session.ts';
import { checkBuiltIn } from './check-built-in.ts';
import { checkOutside } from './check-outside.ts';
import type { Credentials } from './credentials.ts';

/** A ban looks like a wrong password, so that it tells a guesser nothing. */
async function admit(user: AuthenticatedUser, request: SessionRequest): Promise<Grant | undefined> {
  try {
    return await startSession(user, request);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // Such as claims that grew too large when merged: not something that the user can mend.
    if (error.code !== 'user_disabled')
      throw new Unavailable('No session could be started.', { cause: error });
    audit('login_refused', { userId: user.userId, ip: request.device.ip, reason: 'disabled' });
    return undefined;
  }
}

export async function logIn(credentials: Credentials, request: SessionRequest): Promise<Grant> {
  const { authenticatorArn } = settings();
  const grant = await limitGuesses(credentials.username, credentials.ip, async () => {
    const user = await (authenticatorArn
      ? checkOutside(authenticatorArn, credentials)
      : checkBuiltIn(credentials));
    return user && admit(user, request);
  });
  if (grant) return grant;
  throw new Refusal(
    'invalid_credentials',
    'The username or the password is wrong. Check both and try again.',
  );
}
