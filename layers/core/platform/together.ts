type Results<Work> = { -readonly [Index in keyof Work]: Awaited<Work[Index]> };

/** Like `Promise.all`, but it fails only once nothing is left in flight, where Lambda would freeze it. */
export async function together<const Work extends readonly unknown[]>(work: Work): Promise<Results<Work>> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
