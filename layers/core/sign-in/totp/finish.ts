import { type Account, isStillAt } from '../../accounts/account.ts';
import { getAccount } from '../../accounts/account-store.ts';
import { untouchedSince } from '../../accounts/claim-edits.ts';
import { knowOwner } from '../../accounts/guessing/limits.ts';
import { bestEffort, unlessDown } from '../../platform/audit/log.ts';
import type { DeviceProof } from '../password/credentials.ts';
import { type SignedIn, tokenToKeep } from '../password/known-device.ts';
import { type HalfSignedIn, pendingLogins, pendingRenewals } from '../second-factor.ts';
import type { Caller, SessionRequest } from '../signing-in.ts';
import { startSession } from '../start-session.ts';
import { renewSignIn } from '../step-up/renew-sign-in.ts';
import { signInExpired } from '../tickets.ts';
import { type CodeAnswer, checkCode } from './spend-code.ts';

/** The code was given just now, whenever a provider says that the first factor was. */
const BY_CODE = { withCode: true, authTime: undefined } as const;

async function accountStillOwing(half: HalfSignedIn): Promise<Account> {
  const account = await getAccount(half.user.userId);
  if (!account?.totp || !isStillAt(half, account)) throw signInExpired();
  return account;
}

/** The code is gone by now, so an outage must not fail the sign-in. The token then passes only with that same code. */
const spendUnlessDown = (spending: Promise<void>): Promise<void> =>
  unlessDown('spend an mfa_token', spending);

/**
 * Ends a login that was answered `mfa_required`. The first request chose the transport, so only now can `deviceFor`
 * say whether this one may have the cookies, and which it holds.
 */
export async function logInWithCode(
  answer: CodeAnswer,
  deviceFor: (transport: SessionRequest['transport']) => DeviceProof,
): Promise<SignedIn> {
  const { mfaToken, ip } = answer;
  const pending = await pendingLogins.read(mfaToken);
  const { user, request } = pending;
  const device = deviceFor(request.transport);
  const { guessedAs } = user;
  const keptToken = guessedAs && tokenToKeep(device, request);
  const account = await accountStillOwing(pending);
  const spendCode = await checkCode(account, answer);
  // A change of claims wins over a session's own. An earlier release's tickets have no `cv`.
  const claims = untouchedSince(pending.cv ?? account.cv, user.claims ?? {}, account);
  const grant = await startSession(
    { ...user, ...BY_CODE, account, claims },
    { ...request, replaces: device.refreshTokens },
    {
      onceAdmitted:
        guessedAs && (() => bestEffort('remember a device', knowOwner({ ...guessedAs, ip, keptToken }))),
      proof: mfaToken,
      commit: () => spendCode().then(() => spendUnlessDown(pendingLogins.spend(mfaToken))),
    },
  );
  return { grant, deviceToken: keptToken };
}

export async function reauthenticateWithCode(caller: Caller, answer: CodeAnswer): Promise<void> {
  const pending = await pendingRenewals.read(answer.mfaToken);
  if (pending.sessionId !== caller.session.sessionId) throw signInExpired();
  const spendCode = await checkCode(await accountStillOwing(pending), answer);
  const context = caller.context ?? pending.context;
  await renewSignIn({ ...caller, context }, { ...pending.user, ...BY_CODE }, spendCode);
  await spendUnlessDown(pendingRenewals.spend(answer.mfaToken));
}
