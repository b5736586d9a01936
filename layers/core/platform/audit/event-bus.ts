import { EventBridgeClient, PutEventsCommand } from '@aws-sdk/client-eventbridge';
import { EVENT_SOURCE } from '../../contract/monitoring.ts';
import { clientConfig, regionOf } from '../aws/client-config.ts';
import { settings } from '../settings.ts';

export interface BusEvent {
  readonly type: string;
  readonly detail: object;
}

/** A user is waiting, and the log already holds every event. */
const TIME_LIMIT_MS = 1000;
const ENTRIES_PER_CALL = 10;

const client = new EventBridgeClient({
  ...clientConfig(TIME_LIMIT_MS, 2),
  region: regionOf(settings().eventBusArn),
});

export async function sendEvents(events: readonly BusEvent[], timeLimitMs = TIME_LIMIT_MS): Promise<void> {
  const { eventBusArn, serviceName } = settings();
  const abortSignal = AbortSignal.timeout(timeLimitMs);
  for (let start = 0; start < events.length; start += ENTRIES_PER_CALL) {
    const Entries = events.slice(start, start + ENTRIES_PER_CALL).map(({ type, detail }) => ({
      EventBusName: eventBusArn,
      Source: EVENT_SOURCE,
      DetailType: type,
      Detail: JSON.stringify({ service: serviceName, ...detail }),
    }));
    // PutEvents answers 200 even when it drops entries.
    const { FailedEntryCount } = await client.send(new PutEventsCommand({ Entries }), { abortSignal });
    if (FailedEntryCount) throw new Error(`EventBridge dropped ${FailedEntryCount} events.`);
  }
}
