import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import { Unavailable } from '../../contract/errors.ts';
import { withActing } from '../../platform/audit/acting.ts';
import { publishAudit } from '../../platform/audit/audit.ts';
import { withDeadline } from '../../platform/aws/deadline.ts';

/** Leaves time to send events and answer before Lambda cuts the function off. */
const WIND_DOWN_MS = 1500;

export type Handler<Event, Result> = (event: Event, context: Context) => Promise<Result>;

/** A Lambda handler that always answers in time, turns errors into results, and publishes what it audited. */
export function guardedHandler<Event, Result>(
  work: (event: Event) => Promise<Result>,
  toResult: (error: unknown) => Result,
): Handler<Event, Result> {
  return middy<Event, Result>({
    timeoutEarlyInMillis: WIND_DOWN_MS,
    timeoutEarlyResponse: () => {
      throw new Unavailable('The function ran out of time.');
    },
  })
    .after(publishAudit)
    .onError(async (request) => {
      try {
        request.response = toResult(request.error);
      } finally {
        await publishAudit();
      }
    })
    .handler((event, _context, { signal }) => withDeadline(signal, () => withActing(() => work(event))));
}
