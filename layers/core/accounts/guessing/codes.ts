import { codeGuessesKey } from '../../platform/table/item-keys.ts';
import { deleteItem } from '../../platform/table/table.ts';
import { inBatches, together } from '../../platform/together.ts';
import { limits, QUARTER_HOUR_MS } from './allowances.ts';
import { Attempt } from './attempt.ts';
import { readTally } from './counter.ts';

const DAY_MS = 86_400_000;

/**
 * Runs the check of a one-time code, which gives undefined for a wrong one. The count is the user's alone, so
 * neither a new login, another address nor a reset of the password buys more guesses.
 */
export async function limitCodeGuesses<Result>(
  userId: string,
  ip: string,
  check: () => Promise<Result | undefined>,
): Promise<Result | undefined> {
  const [short, day] = await together([
    readTally(codeGuessesKey(userId, 'short')),
    readTally(codeGuessesKey(userId, 'day')),
  ]);
  const counters = [
    { ...short, limit: limits().codesPerUser, windowMs: QUARTER_HOUR_MS },
    { ...day, limit: limits().codesPerUserAndDay, windowMs: DAY_MS },
  ];
  return new Attempt({ inOrder: [{ counters }] }, ip).run(check, (result) => result === undefined);
}

export async function clearCodeGuesses(userId: string): Promise<void> {
  await inBatches(['short', 'day'] as const, (window) => deleteItem(codeGuessesKey(userId, window)));
}
