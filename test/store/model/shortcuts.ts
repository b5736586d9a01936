import { beforeAll, vi } from 'vitest';
import { useNearTable } from './near-table.ts';

// A signup waits so that its time tells nothing. No history measures that.
vi.mock('node:timers/promises', async (importOriginal) => {
  const timers = await importOriginal();
  return { ...timers, setTimeout: () => timers.setImmediate() };
});

/** Drops the waits that decide nothing, and gives the table. */
export function useShortcuts() {
  beforeAll(() => {
    // The SDK waits a random share of its back-off before each retry.
    vi.spyOn(Math, 'random').mockReturnValue(0);
    // The rendering server reports each outage.
    vi.spyOn(console, 'error').mockImplementation(() => undefined);
  });
  return useNearTable();
}
