import { bestEffort } from '../../platform/audit/log.ts';
import { mailboxKey } from '../../platform/table/item-keys.ts';
import { sourceAllowances } from '../guessing/allowances.ts';
import { Attempt } from '../guessing/attempt.ts';
import {
  type Counter,
  count,
  lapsedAttempts,
  msUntilRoom,
  newAttemptId,
  readTally,
  uncount,
} from '../guessing/counter.ts';

/**
 * Each purpose has its own count, so that nobody can keep a reset or a warning from the owner by asking for other
 * mail. A reset link lasts as long as the window, so whoever meets that limit has a live one already.
 */
const MESSAGES_PER_WINDOW = 5;
const WINDOW_MS = 30 * 60_000;

/** Counts a request for mail against where it comes from, or refuses with `too_many_attempts`. */
export async function limitMailRequests(ip: string, request: () => Promise<void>): Promise<void> {
  const attempt = new Attempt(await sourceAllowances(ip, 'mail'), ip);
  try {
    await attempt.count();
    await request();
    await attempt.keep();
  } catch (error) {
    await attempt.takeBack();
    throw error;
  }
}

/** Sends a message unless the address has had its share, and says whether it did. One that fails is not counted. */
export async function limitMailTo(
  address: string,
  purpose: string,
  send: () => Promise<void>,
): Promise<boolean> {
  const id = newAttemptId(undefined);
  const tally = await readTally(mailboxKey(address, purpose));
  const before: Counter = { ...tally, limit: MESSAGES_PER_WINDOW, windowMs: WINDOW_MS };
  if (msUntilRoom(before) > 0) return false;
  let isSent = false;
  try {
    if (msUntilRoom(await count(before, id)) > 0) return false;
    await send();
    isSent = true;
    return true;
  } finally {
    const leaving = [...lapsedAttempts(before), ...(isSent ? [] : [id])];
    await bestEffort('update the count of messages', uncount(before.key, leaving));
  }
}
