import type { ErrorCode } from './error-codes.ts';

export type RefusalCode = Exclude<ErrorCode, 'server_error' | 'temporarily_unavailable'>;

interface RefusalDetails {
  readonly reason?: string;
  readonly retryAfterSeconds?: number;
  readonly mfaToken?: string;
}

/** A definite no. The caller sees its message, so that never repeats the caller's input. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly code: RefusalCode;
  readonly details: RefusalDetails;

  constructor(code: RefusalCode, description: string, details: RefusalDetails = {}) {
    super(description);
    this.code = code;
    this.details = details;
  }
}

export function tooManyAttempts(waitMs: number): Refusal {
  const retryAfterSeconds = Math.ceil(waitMs / 1000);
  const description = `Too many attempts. Try again in ${retryAfterSeconds} seconds.`;
  return new Refusal('too_many_attempts', description, { retryAfterSeconds });
}

/** No answer could be had from something that Baton depends on. A write may still have been applied. */
export class Unavailable extends Error {
  override readonly name = 'Unavailable';
}

export const errorName = (error: unknown): string => (error instanceof Error ? error.name : typeof error);

/** Names and messages down the chain of causes, and nothing else: other fields may hold a request. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return errorName(error);
  const cause = error.cause === undefined ? '' : ` (${describeError(error.cause)})`;
  return `${error.name}: ${error.message}${cause}`;
}
