import { AdminError } from '../../client/admin/error.ts';
import { InputError } from '../input/input-error.ts';

/** Scripts rely on these, so a number never changes its meaning. */
export const EXIT = {
  refused: 1,
  usage: 2,
  notFound: 3,
  unavailable: 4,
  noAccess: 5,
  cancelled: 130,
} as const;

/** Ends the command with a message, whose lines say what went wrong and what to do. */
export class Failure extends Error {
  readonly kind: keyof typeof EXIT;
  readonly lines: readonly string[];

  constructor(kind: keyof typeof EXIT, ...lines: string[]) {
    super(lines.join(' '));
    this.kind = kind;
    this.lines = lines;
  }
}

const KIND_BY_CODE: Partial<Record<AdminError['code'], Failure['kind']>> = {
  user_not_found: 'notFound',
  session_not_found: 'notFound',
  temporarily_unavailable: 'unavailable',
  invocation_failed: 'noAccess',
  action_not_allowed: 'noAccess',
};

/** How any error ends the command. */
export function failureFrom(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof InputError) return new Failure('usage', error.message);
  if (error instanceof AdminError) {
    return new Failure(KIND_BY_CODE[error.code] ?? 'refused', `${error.message} (${error.code})`);
  }
  if (error instanceof Error && error.name === 'ExitPromptError') return cancelled();
  return new Failure('refused', ...(error instanceof Error ? error.message : String(error)).split('\n'));
}

export function cancelled(): Failure {
  return new Failure('cancelled', 'Cancelled. Nothing was changed.');
}
