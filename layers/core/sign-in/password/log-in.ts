import { limitGuesses } from '../../accounts/guessing/limits.ts';
import { Refusal, Unavailable } from '../../contract/errors.ts';
import { audit } from '../../platform/audit/audit.ts';
import { requireWellEncoded } from '../../platform/input.ts';
import { settings } from '../../platform/settings.ts';
import type { Grant } from '../../sessions/grant.ts';
import { type AuthenticatedUser, type SessionRequest, startSession } from '../start-session.ts';
import { builtInCheck } from './check-built-in.ts';
import { outsideCheck } from './check-outside.ts';
import type { Credentials, DeviceProof } from './credentials.ts';
import { findOwnSession, type SignedIn, tokenToKeep } from './known-device.ts';

/** A ban looks like a wrong password, so that it tells a guesser nothing. */
async function admit(
  user: AuthenticatedUser,
  request: SessionRequest,
  succeed: () => Promise<void>,
): Promise<Grant | undefined> {
  try {
    return await startSession(user, request, succeed);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // Such as claims that grew too large when merged: not something that the user can mend.
    if (error.code !== 'user_disabled')
      throw new Unavailable('No session could be started.', { cause: error });
    audit('login_refused', { userId: user.userId, ip: request.device.ip, reason: 'disabled' });
    return undefined;
  }
}

export async function logIn(
  credentials: Credentials,
  request: SessionRequest,
  proof: DeviceProof,
): Promise<SignedIn> {
  const { authenticatorArn } = settings();
  const check = authenticatorArn
    ? outsideCheck(authenticatorArn, credentials)
    : await builtInCheck(credentials);
  const keptToken = tokenToKeep(proof, request);
  const grant = await limitGuesses(
    {
      name: check.name,
      unfoldedName: check.unfoldedName,
      ip: credentials.ip,
      deviceToken: proof.deviceToken,
      findSession: () => findOwnSession(proof, check),
      keptToken,
    },
    {
      lookUp: check.lookUp,
      async check(account, succeed) {
        const user = await check.judge(account);
        return user && admit(user, request, succeed);
      },
    },
  );
  if (grant) return { grant, deviceToken: keptToken };
  // Only now, since the first release let such names and passwords be chosen.
  requireWellEncoded('username', credentials.username);
  requireWellEncoded('password', credentials.password);
  throw new Refusal(
    'invalid_credentials',
    'The username or the password is wrong. Check both and try again.',
  );
}
