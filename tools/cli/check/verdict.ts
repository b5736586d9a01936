/** A promise is broken. The message says what happened, and never holds a token. */
export class Broken extends Error {}

/** A promise can't be tried on this deployment. The message says why. */
export class Skipped extends Error {}

/** The team's own rule has kept a throwaway user out, which breaks no promise. */
export class RefusedByHook extends Skipped {
  constructor(what: string) {
    super(`Your "signInHook" refused ${what}. Give it what it needs with --context.`);
  }
}

export interface Verdict {
  /** Stable, for scripts. */
  readonly id: string;
  readonly promise: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly detail?: string;
}

export function ensure(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Broken(otherwise);
}
