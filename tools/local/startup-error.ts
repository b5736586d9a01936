import { harmless } from './log.ts';

/** A reason not to start that the user can mend. Its message is one line, and all they are shown. */
export class StartupError extends Error {
  constructor(message: string) {
    super(message.replace(/\s*[\r\n]\s*/g, ' '));
  }
}

/** Runs an entry point. A `StartupError` ends it with that line and exit code 1. */
export async function reportingStartupErrors(main: () => Promise<void>): Promise<void> {
  try {
    await main();
  } catch (error) {
    if (!(error instanceof StartupError)) throw error;
    console.error(harmless(error.message));
    process.exitCode = 1;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}
