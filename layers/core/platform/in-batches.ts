import { together } from './together.ts';

export const BATCH_SIZE = 10;

/** Works through items ten at a time. A failure is thrown only once nothing is left in flight. */
export async function inBatches<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += BATCH_SIZE) {
    results.push(...(await together(items.slice(start, start + BATCH_SIZE).map(work))));
  }
  return results;
}
