import { createHash } from 'node:crypto';
import { json } from '../loopback.ts';
import type { HandlerQueues } from '../queues/handler-queues.ts';
import { awsError, type Call } from './service.ts';

interface Batch {
  readonly QueueUrl?: string;
  readonly Entries?: readonly { readonly Id: string; readonly MessageBody: string }[];
}

/** SQS takes only the characters of XML. */
const REFUSED_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** `SendMessageBatch` to a queue of user events. Gives undefined for any other call, which is left out. */
export function sqsCall(
  operation: string,
  { QueueUrl = '', Entries = [] }: Batch,
  queues: Pick<HandlerQueues, 'named'>,
): Call | undefined {
  const queue = queues.named(QueueUrl.slice(QueueUrl.lastIndexOf('/') + 1));
  if (!queue || operation !== 'SendMessageBatch') return undefined;
  return {
    service: 'sqs',
    operation,
    needs: [{ action: 'sqs:SendMessage', resource: queue.arn }],
    run() {
      if (Entries.length === 0) return awsError('EmptyBatchRequest', 'The batch has no entries.');
      if (Entries.length > 10) return awsError('TooManyEntriesInBatchRequest', 'A batch takes 10 entries.');
      const refused = Entries.filter(({ MessageBody }) => REFUSED_CHARACTER.test(MessageBody));
      return json(200, {
        Successful: Entries.filter((entry) => !refused.includes(entry)).map(({ Id, MessageBody }) => ({
          Id,
          MessageId: queue.add(MessageBody),
          MD5OfMessageBody: createHash('md5').update(MessageBody).digest('hex'),
        })),
        Failed: refused.map(({ Id }) => ({ Id, SenderFault: true, Code: 'InvalidMessageContents' })),
      });
    },
  };
}
