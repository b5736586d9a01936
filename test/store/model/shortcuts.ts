import { afterAll, beforeAll, vi } from 'vitest';
import { startTable } from '../../support/table-server.ts';

// Argon2 at its lowest cost: a history needs a password to match, not to be slow to guess.
vi.mock('node:crypto', async (importOriginal) => {
  const crypto = await importOriginal();
  return {
    ...crypto,
    argon2: (variant, input, done) => crypto.argon2(variant, { ...input, memory: 8, passes: 1 }, done),
  };
});

/** Drops the waits that decide nothing. It applies from the service's next deploy. */
export function useShortcuts() {
  let table;
  beforeAll(async () => {
    // The network makes its own faults, so table calls need not pass through the harness.
    table = await startTable();
    vi.stubEnv('AWS_ENDPOINT_URL_DYNAMODB', table.endpoint);
    // The SDK waits a random share of its back-off before each retry.
    vi.spyOn(Math, 'random').mockReturnValue(0);
    // The rendering server reports each outage.
    vi.spyOn(console, 'error').mockImplementation(() => undefined);
  });
  afterAll(() => table.stop());
}
