/** Each shard takes 1,000 revocations a second and costs every `recent` instance one query a poll. */
export const REVOCATION_SHARDS = 4;

export const shardOf = (sessionId: string): number =>
  Number.parseInt(sessionId.slice(0, 2), 16) % REVOCATION_SHARDS;
