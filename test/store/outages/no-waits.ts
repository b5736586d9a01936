// Importing this cuts the 400 ms that hide whether a signup's address was taken.
import { vi } from 'vitest';

vi.mock('node:timers/promises', async (importOriginal) => {
  const timers = await importOriginal();
  return { ...timers, setTimeout: (ms, ...rest) => timers.setTimeout(Math.min(ms, 10), ...rest) };
});
