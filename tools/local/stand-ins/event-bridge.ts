import { randomUUID } from 'node:crypto';
import type { Log } from '../log.ts';
import { json } from '../loopback.ts';
import { arn } from '../template/names.ts';
import { awsError, type Call, unknownOperation } from './service.ts';

/** An entry of `PutEvents`, as it was sent. */
export interface BusEntry {
  readonly EventBusName?: string;
  readonly Source?: string;
  readonly DetailType?: string;
  readonly Detail?: string;
}

/** No rule runs, so the log is where an event shows. */
export const eventsTo =
  (log: Log) =>
  ({ DetailType }: BusEntry): void =>
    log.function('event bus', `received ${DetailType}`);

export function eventBridgeCall(
  operation: string,
  { Entries = [] }: { Entries?: BusEntry[] },
  deliver: (entry: BusEntry) => void,
): Call {
  return {
    service: 'events',
    operation,
    needs: Entries.map(({ EventBusName: bus = 'default', Source = '', DetailType = '' }) => ({
      action: `events:${operation}`,
      resource: bus.startsWith('arn:') ? bus : arn('events', `event-bus/${bus}`),
      context: { 'events:source': [Source], 'events:detail-type': [DetailType] },
    })),
    run() {
      if (operation !== 'PutEvents') return unknownOperation(operation);
      if (Entries.length < 1 || Entries.length > 10) {
        return awsError('ValidationException', 'PutEvents takes 1 to 10 entries.');
      }
      for (const entry of Entries) deliver(entry);
      return json(200, { FailedEntryCount: 0, Entries: Entries.map(() => ({ EventId: randomUUID() })) });
    },
  };
}
