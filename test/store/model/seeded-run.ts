import * as fc from 'fast-check';
import { vi } from 'vitest';

export const SEED = 20_270_101;

/** How many histories to play, and a time limit with room to shrink one that fails. */
export function sizeOfRun(quick) {
  const count = Number(process.env.BATON_HISTORIES ?? quick);
  return { count, isFull: count >= quick, timeout: 600_000 + count * 5000 };
}

/** Gives `reached`, which says how often each kind of event came about. `play` gets a history and a `note` for them. */
export async function playSeeded({ service, histories, count, seed, examples = [], reached = {} }, play) {
  service.stopAnnouncing();
  // The SDK waits a random share of its back-off before each retry.
  vi.spyOn(Math, 'random').mockReturnValue(0);
  // The rendering server reports each outage.
  vi.spyOn(console, 'error').mockImplementation(() => undefined);
  const note = (event) => {
    reached[event] = (reached[event] ?? 0) + 1;
  };
  const property = fc.asyncProperty(histories, async (history) => {
    // The harness keeps every call and log line, which a long run has no room for.
    for (const kept of [service.calls, service.logs, service.mailJobs, service.table.stream]) kept.length = 0;
    vi.clearAllMocks();
    note('history');
    await play(history, note);
  });
  await fc.assert(property, {
    seed,
    numRuns: count,
    examples: examples.map((example) => [example]),
    unbiased: true,
  });
  return reached;
}
