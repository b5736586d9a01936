import { setTimeout as sleep } from 'node:timers/promises';
import { AdminError } from '../../../client/admin/error.ts';

/** A table that has just been made needs some seconds to grow to an import's rate. */
const WAITS_MS = [250, 1_000, 3_000, 8_000];

/** Repeats a call, which must be safe to repeat, while the service is unavailable. */
export async function withRetries<Result>(call: () => Promise<Result>, waitsMs = WAITS_MS): Promise<Result> {
  for (const waitMs of waitsMs) {
    try {
      return await call();
    } catch (error) {
      if (!(error instanceof AdminError && error.code === 'temporarily_unavailable')) throw error;
    }
    // Uneven, so that batches that were throttled together don't come back together.
    await sleep(waitMs * (0.5 + Math.random()));
  }
  return call();
}
