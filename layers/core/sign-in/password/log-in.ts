import { attempt } from '../../accounts/guessing/attempt.ts';
import { passwordLimit } from '../../accounts/guessing/limits.ts';
import { Refusal, Unavailable } from '../../contract/errors.ts';
import { requireWellEncoded } from '../../contract/input.ts';
import { audit } from '../../platform/audit/audit.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { settings } from '../../platform/settings.ts';
import { together } from '../../platform/together.ts';
import type { Grant } from '../../sessions/grant.ts';
import type { SessionRequest } from '../signing-in.ts';
import { startSession } from '../start-session.ts';
import { builtInChecks } from './check-built-in.ts';
import { outsideCheck } from './check-outside.ts';
import type { Credentials, DeviceProof, PasswordCheck, ProvedUser } from './credentials.ts';
import { findOwnSession, type SignedIn, tokenToKeep } from './known-device.ts';

/** A ban, or a signup that is not verified yet, looks like a wrong password, so that it tells a guesser nothing. */
async function admit(
  { rehash, ...user }: ProvedUser,
  request: SessionRequest,
  succeed: () => Promise<void>,
): Promise<Grant | undefined> {
  // Never before the user is let in, or its time would tell a guesser that a banned user's password was right.
  const replaceHash = (): Promise<void> | undefined =>
    rehash && bestEffort('replace an imported hash', rehash());
  try {
    const onceAdmitted = async (): Promise<void> => {
      await together([succeed(), replaceHash()]);
    };
    return await startSession({ ...user, method: 'password' }, request, { onceAdmitted });
  } catch (error) {
    if (!(error instanceof Refusal) || error.code === 'sign_in_refused' || error.code === 'sign_in_expired')
      throw error;
    if (error.code === 'mfa_required') {
      // The request that brings the code has no password to hash.
      await replaceHash();
      throw error;
    }
    // Such as claims that grew too large when merged: not something that the user can mend.
    if (error.code !== 'user_disabled')
      throw new Unavailable('No session could be started.', { cause: error });
    audit('login_refused', {
      userId: user.userId,
      ip: request.device.ip,
      reason: error.details.reason ?? 'disabled',
    });
    return undefined;
  }
}

export async function logIn(
  credentials: Credentials,
  request: SessionRequest,
  proof: DeviceProof,
): Promise<SignedIn> {
  const { authenticatorArn } = settings();
  const checks = authenticatorArn
    ? [outsideCheck(authenticatorArn, credentials)]
    : await builtInChecks(credentials);
  const keptToken = tokenToKeep(proof, request);
  async function logInBy(check: PasswordCheck): Promise<Grant | undefined> {
    const guessedAs = { name: check.name, unfoldedName: check.unfoldedName };
    const limit = await passwordLimit({
      ...guessedAs,
      ip: credentials.ip,
      deviceToken: proof.deviceToken,
      findSession: () => findOwnSession(proof, check),
      keptToken,
    });
    return attempt(
      limit,
      async (account, succeed) => {
        const user = await check.judge(account);
        return user && admit({ ...user, guessedAs }, request, succeed);
      },
      check.lookUp,
    );
  }

  // Each account has its own allowance, so that neither can lock the other out.
  let throttled: Refusal | undefined;
  for (const check of checks) {
    try {
      const grant = await logInBy(check);
      if (grant) return { grant, deviceToken: keptToken };
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== 'too_many_attempts') throw error;
      throttled = error;
    }
  }
  throw throttled ?? wrongCredentials(credentials);
}

function wrongCredentials(credentials: Credentials): Refusal {
  // Only now, since the first release let such names and passwords be chosen.
  requireWellEncoded('username', credentials.username);
  requireWellEncoded('password', credentials.password);
  const { required, verifyByCode } = settings().email ?? {};
  const step = verifyByCode ? 'enter the code from' : 'open the link in';
  const orVerify = required ? ` If you have just signed up, ${step} your email first.` : '';
  return new Refusal(
    'invalid_credentials',
    `The username or the password is wrong. Check both and try again.${orVerify}`,
  );
}
