import { randomUUID } from 'node:crypto';
import type { SQSBatchResponse } from 'aws-lambda';
import { refusalToRead } from '../iam.ts';
import type { SavedSchedule } from '../saved-state.ts';
import type { ReaderParts } from '../streams/reader.ts';
import { REGION } from '../template/names.ts';
import type { HandlerSpec } from '../template/user-events.ts';

interface Message {
  readonly messageId: string;
  readonly body: string;
  readonly failures: number;
}

const READ_ACTIONS = ['sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes'];

const recordOf = ({ messageId, body, failures }: Message, { queueArn }: HandlerSpec): object => ({
  messageId,
  body,
  attributes: { ApproximateReceiveCount: String(failures + 1) },
  eventSource: 'aws:sqs',
  eventSourceARN: queueArn,
  awsRegion: REGION,
});

/** Plays one handler's queue and its mapping: batches side by side, and a failed message again after a pause. */
export class HandlerQueue {
  readonly arn: string;
  finishedBatches = 0;
  readonly #parts: ReaderParts;
  readonly #waiting: SavedSchedule<Message>;
  /** These stay saved as due, so that a restart delivers them at once. */
  readonly #inFlight = new Set<string>();
  readonly #running = new Set<Promise<void>>();
  /** Undefined while the handler gets nothing. Its events then wait for a later version of the app. */
  #handler?: HandlerSpec;

  constructor({ queueId, queueArn }: HandlerSpec, parts: ReaderParts) {
    this.arn = queueArn;
    this.#parts = parts;
    this.#waiting = parts.state.schedule(`messages in ${queueId}`);
  }

  deploy(handler: HandlerSpec | undefined): void {
    const deliverer = handler && { functionName: 'event-deliverer', grants: handler.grants };
    const refusal = deliverer && refusalToRead(deliverer, READ_ACTIONS, this.arn);
    if (refusal) this.#parts.log.runner(`  ${handler?.name} gets no user events. ${refusal}`);
    this.#handler = handler?.isServed && !refusal ? handler : undefined;
  }

  /** Gives the message's id. */
  add(body: string): string {
    const messageId = randomUUID();
    this.#waiting.put(messageId, 0, { messageId, body, failures: 0 });
    // Later, so that the messages of one call share a batch.
    queueMicrotask(() => this.#startDue());
    return messageId;
  }

  /** Resolves when each message has been taken, or waits to be tried again. */
  async deliver(): Promise<void> {
    this.#startDue();
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  #startDue(): void {
    const handler = this.#handler;
    while (handler && this.#running.size < handler.maxConcurrency) {
      const batch = this.#waiting
        .due(this.#parts.clock.now(), this.#inFlight.size + handler.batchSize)
        .filter(({ messageId }) => !this.#inFlight.has(messageId))
        .slice(0, handler.batchSize);
      if (batch.length === 0) return;
      for (const { messageId } of batch) this.#inFlight.add(messageId);
      const run = this.#run(batch, handler).finally(() => {
        for (const { messageId } of batch) this.#inFlight.delete(messageId);
        this.#running.delete(run);
        this.finishedBatches += 1;
        this.#startDue();
      });
      this.#running.add(run);
    }
  }

  async #run(batch: readonly Message[], handler: HandlerSpec): Promise<void> {
    const { host, clock } = this.#parts;
    const dueAt = clock.now() + handler.pauseSeconds * 1000;
    const outcome = await host.invoke(handler.delivererArn, {
      Records: batch.map((message) => recordOf(message, handler)),
    });
    // Once the runner has stopped, the saved state is closed.
    if (!this.#handler) return;
    const failedIds = outcome.ok
      ? (outcome.value as SQSBatchResponse).batchItemFailures.map(({ itemIdentifier }) => itemIdentifier)
      : batch.map(({ messageId }) => messageId);
    for (const message of batch) {
      if (failedIds.includes(message.messageId)) this.#fail(message, dueAt, handler);
      else this.#waiting.remove(message.messageId);
    }
  }

  #fail(message: Message, dueAt: number, { name, tries }: HandlerSpec): void {
    const failures = message.failures + 1;
    if (failures < tries) {
      this.#waiting.put(message.messageId, dueAt, { ...message, failures });
      return;
    }
    this.#waiting.remove(message.messageId);
    this.#parts.log.runner(
      `  ${name} failed ${tries} times, so the user event in message ${message.messageId} went to its dead-letter queue.`,
    );
  }
}
