import type { Clock } from '../clock.ts';
import type { FunctionHost } from '../host/function-host.ts';
import { refusalToRead } from '../iam.ts';
import type { Log } from '../log.ts';
import type { SavedQueue, SavedState } from '../saved-state.ts';
import { STREAM_ACTIONS } from '../template/grants.ts';
import type { MappingSpec } from '../template/mappings.ts';

export interface ReaderParts {
  readonly host: Pick<FunctionHost, 'invoke'>;
  readonly clock: Clock;
  readonly state: SavedState;
  readonly log: Log;
}

/** As much of a stream's record as a reader needs to know. */
interface StreamRecord {
  readonly dynamodb: { readonly ApproximateCreationDateTime: number };
}

const RETENTION_MS = 24 * 3_600_000;
const FIRST_RETRY_MS = 500;
const SLOWEST_RETRY_MS = 8000;
/** Lambda takes 6 MB. This leaves room for the envelope. */
const MAX_BATCH_BYTES = 6_000_000;

function thatFit(records: StreamRecord[]): StreamRecord[] {
  let bytes = 0;
  return records.filter((record) => {
    bytes += Buffer.byteLength(JSON.stringify(record));
    return bytes <= MAX_BATCH_BYTES;
  });
}

/** Plays one event source mapping: it hands its records to the function in order, and a failed batch again. */
export class Reader {
  readonly #parts: ReaderParts;
  readonly #waiting: SavedQueue<StreamRecord>;
  /** Undefined while the function gets nothing. Its records then wait for a later version of the app. */
  #mapping?: MappingSpec;
  #running?: Promise<void>;
  #failures = 0;
  #dueAt = 0;

  constructor(mappingId: string, parts: ReaderParts) {
    this.#parts = parts;
    this.#waiting = parts.state.queue(`records for ${mappingId}`);
  }

  deploy(mapping: MappingSpec | undefined): void {
    const refusal = mapping && refusalToRead(mapping, STREAM_ACTIONS, mapping.streamArn);
    if (refusal) this.#parts.log.runner(`  ${mapping.functionName} gets no records. ${refusal}`);
    this.#mapping = refusal ? undefined : mapping;
    this.#failures = this.#dueAt = 0;
  }

  add(record: StreamRecord): void {
    this.#waiting.add(record);
    void this.deliver();
  }

  /** Resolves when no record is left, or a batch has failed. */
  deliver(): Promise<void> {
    this.#running ??= this.#deliverAll();
    return this.#running;
  }

  async #deliverAll(): Promise<void> {
    const { host, clock } = this.#parts;
    // So that `#running` is set before it is cleared.
    await undefined;
    try {
      while (this.#mapping && this.#dueAt <= clock.now()) {
        const Records = this.#nextBatch(this.#mapping);
        if (Records.length === 0) return;
        const { ok } = await host.invoke(this.#mapping.functionArn, { Records });
        if (!ok) return this.#backOff();
        this.#failures = 0;
        // Once the runner has stopped, the saved state is closed.
        if (this.#mapping) this.#waiting.drop(Records.length);
      }
    } finally {
      this.#running = undefined;
    }
  }

  #nextBatch({ batchSize, functionName }: MappingSpec): StreamRecord[] {
    const { clock, log } = this.#parts;
    for (;;) {
      const records = this.#waiting.first(batchSize);
      const expired = records.filter(
        ({ dynamodb }) => dynamodb.ApproximateCreationDateTime * 1000 + RETENTION_MS <= clock.now(),
      );
      if (expired.length === 0) return thatFit(records);
      this.#waiting.drop(expired.length);
      log.runner(`  Dropped records that ${functionName} did not take within 24 hours (${expired.length}).`);
    }
  }

  #backOff(): void {
    this.#dueAt = this.#parts.clock.now() + Math.min(FIRST_RETRY_MS * 2 ** this.#failures, SLOWEST_RETRY_MS);
    this.#failures += 1;
  }
}
