// Hands the events in one handler's queue to that handler. SQS gives a failed one back after a pause.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { describeError, errorName } from '../../contract/errors.ts';
import type { DelivererSettings } from '../../contract/settings.ts';
import type { UserEvent } from '../../contract/user-event.ts';
import { log } from '../../platform/audit/log.ts';
import { withDeadline } from '../../platform/aws/deadline.ts';
import { askFunction } from '../../platform/aws/invoke.ts';
import { settings } from '../../platform/settings.ts';

/** Lambda's longest time-out. The deadline of this function, which follows the handler's, comes first. */
const TIME_LIMIT_MS = 900_000;
/** Leaves time to say which events failed. Without an answer, those that succeeded would come again too. */
const WIND_DOWN_MS = 2000;
const THROTTLED_WAIT_MS = 25_000;
const MAX_PAUSE_MS = 1000;

/** A throttled call has not run, so a handler with little reserved concurrency loses no try to a burst. */
async function askWhenFree(event: UserEvent): Promise<string | undefined> {
  const giveUpAt = Date.now() + THROTTLED_WAIT_MS;
  for (;;) {
    try {
      return await askFunction(settings<DelivererSettings>().handlerArn, event, TIME_LIMIT_MS);
    } catch (error) {
      if (errorName(error) !== 'TooManyRequestsException' || Date.now() >= giveUpAt) throw error;
      await sleep(Math.random() * MAX_PAUSE_MS);
    }
  }
}

/** Says whether the handler took the event. What it threw may quote the user, and so stays in its own log. */
async function deliver({ body, messageId, attributes }: SQSRecord): Promise<boolean> {
  let event: UserEvent | undefined;
  let reason = 'The handler threw or timed out.';
  try {
    event = JSON.parse(body) as UserEvent;
    if ((await askWhenFree(event)) !== undefined) return true;
  } catch (error) {
    reason = event ? describeError(error) : 'The message is not JSON.';
  }
  const { type, userId, version } = event ?? {};
  const attempt = Number(attributes.ApproximateReceiveCount);
  log.warn('Could not deliver a user event', { type, userId, version, messageId, attempt, reason });
  return false;
}

/** All at once, so that each event has the handler's whole time-out, and a slow one fails no other. */
export async function deliverUserEvents({ Records }: SQSEvent, context: Context): Promise<SQSBatchResponse> {
  const deadline = AbortSignal.timeout(context.getRemainingTimeInMillis() - WIND_DOWN_MS);
  const taken = await withDeadline(deadline, () => Promise.all(Records.map(deliver)));
  const failed = Records.filter((_record, index) => !taken[index]);
  return { batchItemFailures: failed.map(({ messageId }) => ({ itemIdentifier: messageId })) };
}
