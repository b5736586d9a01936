import type { ReaderParts } from '../streams/reader.ts';
import type { HandlerSpec } from '../template/user-events.ts';
import { HandlerQueue } from './handler-queue.ts';

/** How often a message that waits for its retry looks at the clock, which may jump. */
const TICK_MS = 250;

/** Plays the queues of user events. */
export class HandlerQueues {
  readonly #parts: ReaderParts;
  /** By the queue's id. A queue outlasts a reload, since it may be in the middle of a batch. */
  readonly #queues = new Map<string, HandlerQueue>();
  readonly #ticker = setInterval(() => this.deliver(), TICK_MS).unref();

  constructor(parts: ReaderParts) {
    this.#parts = parts;
  }

  /** Rises whenever a handler may have changed something. */
  get finishedBatches(): number {
    return [...this.#queues.values()].reduce((sum, queue) => sum + queue.finishedBatches, 0);
  }

  deploy(handlers: readonly HandlerSpec[]): void {
    for (const handler of handlers) {
      if (!this.#queues.has(handler.queueId))
        this.#queues.set(handler.queueId, new HandlerQueue(handler, this.#parts));
    }
    for (const [id, queue] of this.#queues) queue.deploy(handlers.find(({ queueId }) => queueId === id));
  }

  named(id: string): HandlerQueue | undefined {
    return this.#queues.get(id);
  }

  /** Resolves when each handler has taken its events, or waits to try again. */
  async deliver(): Promise<void> {
    await Promise.all([...this.#queues.values()].map((queue) => queue.deliver()));
  }

  stop(): void {
    clearInterval(this.#ticker);
    this.deploy([]);
  }
}
