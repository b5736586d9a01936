// Import this late, so that only deployments which have a queue pay for the SQS client.
import { SendMessageBatchCommand, SQSClient } from '@aws-sdk/client-sqs';
import { inParallel } from '../together.ts';
import { clientConfig } from './client-config.ts';

/** Nobody waits, and a small function may be opening many connections at once. */
const TIME_LIMIT_MS = 5000;
const ENTRIES_PER_CALL = 10;

const client = new SQSClient(clientConfig(TIME_LIMIT_MS));

/** SQS refuses these two characters, and would do so at every retry. JSON escapes all others that it refuses. */
const bodyOf = (message: object): string =>
  JSON.stringify(message).replaceAll('\uFFFE', '\\ufffe').replaceAll('\uFFFF', '\\uffff');

/** Puts each message in each queue. After a failure, some may have arrived. */
export async function sendToQueues(queueUrls: readonly string[], messages: readonly object[]): Promise<void> {
  const entries = messages.map((message, index) => ({ Id: String(index), MessageBody: bodyOf(message) }));
  const commands: SendMessageBatchCommand[] = [];
  while (entries.length > 0) {
    const Entries = entries.splice(0, ENTRIES_PER_CALL);
    commands.push(...queueUrls.map((QueueUrl) => new SendMessageBatchCommand({ QueueUrl, Entries })));
  }
  await inParallel(commands, async (command) => {
    // SQS answers 200 even when it drops entries.
    const { Failed: [first] = [] } = await client.send(command);
    if (first) throw new Error(`SQS dropped a message for ${command.input.QueueUrl}: ${first.Code}.`);
  });
}
