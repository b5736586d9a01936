import { type Account, emailOf } from '../../accounts/account.ts';
import { attempt } from '../../accounts/guessing/attempt.ts';
import { oneTimeCodeLimit } from '../../accounts/guessing/limits.ts';
import { requireVerifiedAddress } from '../../accounts/methods/rules.ts';
import { sealSecret, unsealSecret } from '../../accounts/methods/totp-seal.ts';
import { sessionEnded } from '../../accounts/session-account.ts';
import { isDoomed } from '../../accounts/sweep.ts';
import { changeAccount, changeAsRead } from '../../accounts/writer/change-account.ts';
import { Refusal } from '../../contract/errors.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { noteSignIn } from '../../sessions/session-store.ts';
import { amrOf, authTimeOf } from '../../tokens/session-claims.ts';
import type { Caller } from '../signing-in.ts';
import { withCode } from '../signing-in.ts';
import { proveOwner, requireRecentSignIn } from '../step-up/prove-owner.ts';
import { tidyCode } from '../tickets.ts';
import { isOneTimeCode, newSecret, otpauthUri, stepOf, totpSettings, wrongCode } from './codes.ts';
import { newRecoveryCodes } from './recovery-codes.ts';

const PENDING_MS = 15 * 60_000;

const notBegun = (): Refusal =>
  new Refusal('sign_in_expired', 'This session has begun no set-up in the last 15 minutes. Start again.');

/** Each picture replaces the one before, so waiting for the next code may not help. */
const notOfThisPicture = (): Refusal =>
  new Refusal(
    'invalid_credentials',
    'The code is wrong. Scan the newest picture again, and enter the code that your app shows for it.',
  );

/** An authenticator's user has no record until something is stored about them. */
async function recordOf({ session, account }: Caller): Promise<Account> {
  const record =
    account ?? (await changeAccount(session.userId, undefined, (stored) => (stored ? undefined : {})));
  if (!record || isDoomed(session, record)) throw sessionEnded();
  return record;
}

/** Gives the URI for an authenticator app. Nothing changes for a login until a code confirms it. */
export async function beginEnrolment(caller: Caller, currentPassword: string | undefined): Promise<string> {
  const { userId, sessionId } = caller.session;
  if (caller.account) requireVerifiedAddress(caller.account);
  // The password alone must not replace the factor that is there to guard against its theft.
  if (caller.account?.totp) requireRecentSignIn(caller);
  await proveOwner(caller, currentPassword);
  const secret = newSecret();
  const sealedSecret = await sealSecret(totpSettings().keyArn, userId, secret);
  const pendingTotp = { sealedSecret, sessionId, expiresAt: Date.now() + PENDING_MS };
  const account = await changeAsRead(await recordOf(caller), () => ({ set: { pendingTotp } }));
  return otpauthUri(secret, emailOf(account) ?? account.username ?? userId);
}

/**
 * Turns one-time codes on, ends the sessions that never gave one, and gives the recovery codes. The reply may be
 * lost, so until the set-up expires a repeat gives the same ones.
 */
export async function confirmEnrolment({ session, account, ip }: Caller, typed: string): Promise<string[]> {
  const { userId, sessionId } = session;
  const pending = account?.pendingTotp;
  if (!account || pending?.sessionId !== sessionId || Date.now() >= pending.expiresAt) throw notBegun();
  requireVerifiedAddress(account);
  const { sealedSecret } = pending;
  const code = tidyCode(typed);
  if (!isOneTimeCode(code)) throw notOfThisPicture();
  const lastStep = await attempt(await oneTimeCodeLimit(userId, ip), () =>
    stepOf(code, userId, sealedSecret),
  );
  if (lastStep === undefined) throw notOfThisPicture();

  const { keyArn } = totpSettings();
  const { codes, recoveryHashes } = newRecoveryCodes();
  const sealedCodes = await sealSecret(keyArn, userId, codes.join(' '));
  const changed = await changeAsRead(account, ({ totp, pendingTotp: latest }) => {
    if (latest?.sealedSecret !== sealedSecret) throw notBegun();
    const confirmed = { ...latest, confirmedStep: lastStep };
    if (totp && latest.sealedCodes) {
      if (lastStep === latest.confirmedStep) return undefined;
      if (lastStep <= totp.lastStep) throw wrongCode();
      return { set: { totp: { ...totp, lastStep }, pendingTotp: confirmed } };
    }
    return {
      set: { totp: { sealedSecret, lastStep, recoveryHashes }, pendingTotp: { ...confirmed, sealedCodes } },
      endsSessions: true,
      by: session,
    };
  });
  // The factor is on by now, so this must not keep the recovery codes from the user.
  await bestEffort(
    'note the second factor',
    noteSignIn(session, withCode(amrOf(session)), authTimeOf(session)),
  );
  return ((await unsealSecret(keyArn, userId, changed.pendingTotp?.sealedCodes ?? '')) ?? '').split(' ');
}
