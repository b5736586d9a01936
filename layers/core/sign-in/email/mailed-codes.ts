// A code works only with the `code_token` of the request that asked for it. So giving one shows both the mailbox
// and that request, and nobody can be led to finish a stranger's.
import { randomInt } from 'node:crypto';
import type { NamedAccount } from '../../accounts/account.ts';
import { mailboxLimit } from '../../accounts/email/limits.ts';
import { attempt } from '../../accounts/guessing/attempt.ts';
import { Refusal } from '../../contract/errors.ts';
import type { Profile } from '../../contract/profile.ts';
import { audit } from '../../platform/audit/audit.ts';
import { type CodeRequest, queueMail } from '../../platform/mail-queue.ts';
import type { SessionRequest } from '../signing-in.ts';
import { hashOfAnswer, signInExpired, Tickets, tidyCode } from '../tickets.ts';

export const CODE_MINUTES = 10;
const DIGITS = 8;

export interface SignupByCode {
  readonly purpose: 'signup';
  /** With this signup's own password, claims and profile. */
  readonly draft: NamedAccount;
  readonly request: SessionRequest;
}

export interface LoginByCode {
  readonly purpose: 'login';
  /** The id that an account would get, if this login made one. */
  readonly userId: string;
  /** For an account that this login makes or takes over. An earlier release's tickets have none. */
  readonly profile?: Profile;
  /** A hash of where the address's account stood. Its id stays out, since deleting it would not erase this ticket. */
  readonly mark: string;
  readonly begunAt: number;
  readonly request: SessionRequest;
}

export interface CodeForSession {
  readonly purpose: 'address' | 'renewal';
  readonly sessionId: string;
}

type Purpose = SignupByCode | LoginByCode | CodeForSession;

export type AwaitedCode<For extends Purpose = Purpose> = For & {
  readonly email: string;
  /** Keyed by the token, of which the table holds only a hash. So a copy of the table yields no code. */
  readonly answer: string;
};

export interface MailedAnswer {
  readonly codeToken: string;
  readonly code: string;
  readonly ip: string;
}

const tickets = new Tickets<AwaitedCode>({ name: 'mailed-code', minutes: CODE_MINUTES });

/**
 * Gives the `code_token`. The mailer finds out whether a code is due, so nothing here depends on the address.
 * `before` runs once the limit has let the request through.
 */
export async function mailCode(
  purpose: Purpose,
  mail: Omit<CodeRequest, 'code'>,
  ip: string,
  before?: () => Promise<void>,
): Promise<string> {
  const { to: email, userId } = mail;
  const code = String(randomInt(10 ** DIGITS)).padStart(DIGITS, '0');
  return attempt(await mailboxLimit(email, ip, 'codes'), async () => {
    await before?.();
    const codeToken = await tickets.issue(
      (token) => ({ ...purpose, email, answer: hashOfAnswer(token, code) }),
      // A stranger's token must not show whose the address is.
      'sessionId' in purpose ? userId : undefined,
    );
    await queueMail({ ...mail, code });
    return codeToken;
  });
}

/** Refuses with `sign_in_expired`, and spends nothing. */
export async function awaitedCode(codeToken: string): Promise<AwaitedCode> {
  const ticket = await tickets.find(codeToken);
  if (ticket?.isGood) return ticket.data as AwaitedCode;
  throw signInExpired('This code has expired, or has been used. Ask for a new one.');
}

/** Refuses with `invalid_credentials` or `too_many_attempts`, and spends nothing. */
export async function requireRightCode(
  { email, answer }: AwaitedCode,
  { codeToken, code: typed, ip }: MailedAnswer,
): Promise<void> {
  const code = tidyCode(typed);
  if (!/^\d+$/.test(code) || code.length !== DIGITS) {
    throw new Refusal('invalid_credentials', `The code has ${DIGITS} digits. Enter all of them.`);
  }
  const check = async () => hashOfAnswer(codeToken, code) === answer;
  if (await attempt(await mailboxLimit(email, ip, 'guesses'), check)) return;
  audit('login_refused', { ip, method: 'email', reason: 'wrong_email_code' });
  throw new Refusal(
    'invalid_credentials',
    'The code is wrong, or is for another request. If you have several messages, try another.',
  );
}

/** Spends a code as the last step of `work`, or when that asks for a second factor. Any other end leaves it good. */
export async function spendingCode<Result>(
  codeToken: string,
  work: (spend: () => Promise<void>) => Promise<Result>,
): Promise<Result> {
  const spend = (): Promise<void> => tickets.spend(codeToken);
  try {
    return await work(spend);
  } catch (error) {
    if (error instanceof Refusal && error.code === 'mfa_required') await spend();
    throw error;
  }
}
