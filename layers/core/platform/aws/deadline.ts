import { AsyncLocalStorage } from 'node:async_hooks';

const deadlines = new AsyncLocalStorage<AbortSignal>();

/**
 * Runs work whose AWS calls all stop at the signal. Lambda freezes unfinished work and thaws it during some
 * later request, where a forgotten refresh would look like a replay and end an honest session.
 */
export const withDeadline = <Result>(signal: AbortSignal, work: () => Result): Result =>
  deadlines.run(signal, work);

/** The options for each SDK `send`. */
export const sendOptions = (): { abortSignal: AbortSignal | undefined } => ({
  abortSignal: deadlines.getStore(),
});
