import { TABLE } from '../../contract/table-schema.ts';
import { addressOfKey, MASS_ENDING_KEY } from '../../platform/table/item-keys.ts';
import { queryPages } from '../../platform/table/table.ts';

/** A global index lags, so an entry can show up behind a time that was already read. */
export const OVERLAP_MS = 60_000;
/** Above any real version, so that no token of an ended session passes. */
const ENDED = Number.POSITIVE_INFINITY;

interface IndexEntry {
  readonly revokedAt: number;
  readonly cv?: number;
  readonly ended?: string;
}

/** What an instance has read of one shard of the revocation index. */
export class ShardView {
  readonly #shard: number;
  /** In the order read, which is nearly that of time. */
  readonly #revocations = new Map<string, { minClaimsVersion: number; revokedAt: number }>();
  #readFrom = 0;
  /** When `endEverySession` was last called, if this shard has told of it. */
  massEndingAt = 0;

  constructor(shard: number) {
    this.#shard = shard;
  }

  /** The lowest claims version that a token of this session may have. */
  minClaimsVersion(sessionId: string): number {
    return this.#revocations.get(sessionId)?.minClaimsVersion ?? 0;
  }

  /** Forgets what happened before `horizon` and reads what is new. */
  async renew(horizon: number, now: number): Promise<void> {
    for (const [sessionId, { revokedAt }] of this.#revocations) {
      if (revokedAt >= horizon) break;
      this.#revocations.delete(sessionId);
    }
    const pages = queryPages<IndexEntry>({
      index: TABLE.revocationIndex.name,
      keyCondition: '#shard = :shard AND #revokedAt >= :from',
      values: { shard: this.#shard, from: Math.max(this.#readFrom, horizon) },
      eventuallyConsistent: true,
    });
    for await (const page of pages) {
      for (const entry of page) {
        if (entry.pk === MASS_ENDING_KEY.pk) this.massEndingAt = Math.max(this.massEndingAt, entry.revokedAt);
        else this.#note(addressOfKey(entry).sessionId, entry);
      }
      // A long load that runs out of time goes on from here at the next request.
      this.#readFrom = Math.min(page.at(-1)?.revokedAt ?? this.#readFrom, now - OVERLAP_MS);
    }
    this.#readFrom = now - OVERLAP_MS;
  }

  #note(sessionId: string, { ended, cv, revokedAt }: IndexEntry): void {
    const minClaimsVersion = ended ? ENDED : (cv ?? ENDED);
    // A lagging index can repeat an older state, which must not undo a newer one.
    if (minClaimsVersion <= this.minClaimsVersion(sessionId)) return;
    this.#revocations.delete(sessionId);
    this.#revocations.set(sessionId, { minClaimsVersion, revokedAt });
  }
}
