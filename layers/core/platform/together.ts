type Results<Work> = { -readonly [Index in keyof Work]: Awaited<Work[Index]> };

/** Like `Promise.all`, but it fails only once nothing is left in flight, where Lambda would freeze it. */
export async function together<const Work extends readonly unknown[]>(work: Work): Promise<Results<Work>> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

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

/** Fewer than the SDK's 50 connections. */
const LANES = 32;

/** For long lists, where one slow item must not hold up a batch. No new work starts after a failure. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = [...items.entries()].reverse();
  async function lane(): Promise<void> {
    try {
      for (let next = waiting.pop(); next; next = waiting.pop()) results[next[0]] = await work(next[1]);
    } finally {
      waiting.length = 0;
    }
  }
  await together(Array.from({ length: LANES }, lane));
  return results;
}
