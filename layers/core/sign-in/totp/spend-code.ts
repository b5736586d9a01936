import type { Account } from '../../accounts/account.ts';
import { attempt } from '../../accounts/guessing/attempt.ts';
import { limitFailures, oneTimeCodeLimit } from '../../accounts/guessing/limits.ts';
import type { Totp } from '../../accounts/methods/methods.ts';
import { changeAsRead } from '../../accounts/writer/change-account.ts';
import { Refusal } from '../../contract/errors.ts';
import { audit } from '../../platform/audit/audit.ts';
import { hashOfAnswer, signInExpired, tidyCode } from '../tickets.ts';
import { isOneTimeCode, stepOf, wrongCode } from './codes.ts';
import { hashRecoveryCode } from './recovery-codes.ts';

export interface CodeAnswer {
  readonly mfaToken: string;
  readonly code: string;
  readonly ip: string;
}

/** Gives the user's codes without this one, or refuses if it is not among them. */
type Spend = (totp: Totp | undefined) => Totp;

function refuse(
  { userId }: Account,
  ip: string,
  reason: 'wrong_code' | 'spent_code',
  refusal: Refusal,
): never {
  audit('login_refused', { userId, ip, reason });
  throw refusal;
}

async function checkOneTimeCode(account: Account, code: string, ip: string): Promise<Spend> {
  const { userId, totp: read } = account;
  const step = await attempt(await oneTimeCodeLimit(userId, ip), () =>
    stepOf(code, userId, read?.sealedSecret),
  );
  if (step === undefined) refuse(account, ip, 'wrong_code', wrongCode());
  const spend: Spend = (totp) =>
    totp && totp.sealedSecret === read?.sealedSecret && step > totp.lastStep
      ? { ...totp, lastStep: step }
      : refuse(account, ip, 'spent_code', wrongCode());
  spend(read);
  return spend;
}

/** It is not held to the user's count of guesses, so someone who has the password can't lock the owner out. */
async function checkRecoveryCode(account: Account, code: string, ip: string): Promise<Spend> {
  const hash = hashRecoveryCode(code);
  const advice = 'The code is wrong, or has been used. Enter six digits from your app, or a recovery code.';
  const spend: Spend = (totp) =>
    totp?.recoveryHashes.includes(hash)
      ? { ...totp, recoveryHashes: totp.recoveryHashes.filter((other) => other !== hash) }
      : refuse(account, ip, 'wrong_code', new Refusal('invalid_credentials', advice));
  await limitFailures(ip, async () => spend(account.totp));
  return spend;
}

/**
 * Checks a one-time code or a recovery code, and gives the step that uses it up. That step comes last in a sign-in,
 * so one that fails costs no code. An `mfa_token` uses up one code at most, and a repeat of its request passes.
 */
export async function checkCode(
  read: Account,
  { mfaToken, code: typed, ip }: CodeAnswer,
): Promise<() => Promise<unknown>> {
  const code = tidyCode(typed);
  const spentCode = { ticket: hashOfAnswer(mfaToken, ''), answer: hashOfAnswer(mfaToken, code) };
  function isRepeat({ spentCode: last }: Account): boolean {
    if (last?.ticket === spentCode.ticket && last.answer !== spentCode.answer) throw signInExpired();
    return last?.ticket === spentCode.ticket;
  }
  if (isRepeat(read)) return async () => {};

  const isRecovery = !isOneTimeCode(code);
  const spend = await (isRecovery ? checkRecoveryCode : checkOneTimeCode)(read, code, ip);
  const event = isRecovery ? 'recovery_code_used' : undefined;
  return () =>
    changeAsRead(
      read,
      (account) => (isRepeat(account) ? undefined : { set: { totp: spend(account.totp), spentCode }, event }),
      signInExpired,
    );
}
