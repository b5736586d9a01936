import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import type { AdminErrorCode } from '../../../layers/core/contract/admin.ts';
import { EXACT_NUMBER_ADVICE, hasInexactNumber } from '../../../layers/core/contract/exact-numbers.ts';
import type { RotationRequest } from '../../../layers/core/contract/rotation-request.ts';
import type { Clock } from '../clock.ts';
import { INBOX_PAGE, serveFile } from '../demo-files.ts';
import { type GatewayReading, hopedForReading } from '../gateway/reading.ts';
import type { EventQueue } from '../host/event-queue.ts';
import type { FunctionHost } from '../host/function-host.ts';
import type { Outcome } from '../host/messages.ts';
import type { Inbox } from '../inbox.ts';
import { json, type Reply } from '../loopback.ts';
import type { HandlerQueues } from '../queues/handler-queues.ts';
import type { Aws } from '../stand-ins/aws.ts';
import { FAULT_MODES, FAULT_SERVICES } from '../stand-ins/faults.ts';
import type { Table } from '../stand-ins/table.ts';
import type { Streams } from '../streams/streams.ts';
import type { ScheduleSpec, ServiceSpec } from '../template/services.ts';

const MAX_ADVANCE_SECONDS = 10 * 366 * 86_400;
const MAX_SETTLE_MS = 10_000;
/** For a test that asks for nothing else, and would rather wait than go on too early. */
const PATIENT_SETTLE_MS = 60_000;

/** Controls by method and path. Each takes the request's JSON. */
export type Controls = Record<string, (input: object) => Reply | Promise<Reply>>;

interface Parts {
  readonly clock: Clock;
  readonly host: FunctionHost;
  readonly aws: Aws;
  readonly table: Table;
  readonly reading: GatewayReading;
  readonly events: EventQueue;
  readonly streams: Streams;
  readonly queues: HandlerQueues;
  readonly inbox: Inbox;
  readonly service: ServiceSpec;
  readonly schedule: ScheduleSpec;
}

const ADMIN_STATUS: Record<AdminErrorCode, number> = {
  invalid_request: 400,
  weak_password: 400,
  no_password: 400,
  user_not_found: 404,
  session_not_found: 404,
  username_taken: 409,
  email_taken: 409,
  mfa_required: 401,
  action_not_allowed: 403,
  sign_in_refused: 403,
  user_disabled: 409,
  temporarily_unavailable: 503,
};

const ClockInput = v.strictObject({
  advance_seconds: v.pipe(v.number(), v.minValue(0), v.maxValue(MAX_ADVANCE_SECONDS)),
});
const RotationInput = v.strictObject({ emergency: v.optional(v.boolean()) });
const NOT_A_COUNT = 'It must be a whole number of calls, 0 or more';
const Calls = v.pipe(v.number(NOT_A_COUNT), v.integer(NOT_A_COUNT), v.minValue(0, NOT_A_COUNT));
const FaultInput = v.strictObject({
  service: v.picklist(FAULT_SERVICES),
  mode: v.picklist(FAULT_MODES),
  count: v.optional(Calls, 1),
  skip: v.optional(Calls, 0),
});
const GatewayInput = v.strictObject({
  unauthorized: v.optional(v.picklist([401, 500]), hopedForReading().unauthorized),
  cors_on_refusals: v.optional(v.boolean(), hopedForReading().corsOnRefusals),
});

export function controlError(status: number, error: string, description: string): Reply {
  return json(status, { error, error_description: description });
}

function replyOf(outcome: Outcome): Reply {
  if (!outcome.ok) return controlError(503, 'temporarily_unavailable', outcome.errorMessage);
  const code = v.is(v.object({ error: v.string() }), outcome.value) ? outcome.value.error : undefined;
  return json(code ? (ADMIN_STATUS[code as AdminErrorCode] ?? 400) : 200, outcome.value ?? {});
}

/** Says whether the work ended in time. */
const unlessItHangs = (work: Promise<void>, limitMs = MAX_SETTLE_MS): Promise<boolean> =>
  Promise.race([work.then(() => true), sleep(limitMs, false, { ref: false })]);

/** A reader queues mail and user events, and the mailer and a handler may each write to the table. */
async function deliverAll({ streams, events, queues }: Parts): Promise<void> {
  let batches: number;
  do {
    batches = queues.finishedBatches;
    await streams.deliver();
    await events.deliver();
    await streams.deliver();
    await queues.deliver();
  } while (batches !== queues.finishedBatches);
}

/** Waits for what earlier requests have set going. */
const settle = (parts: Parts, limitMs?: number): Promise<boolean> =>
  unlessItHangs(deliverAll(parts), limitMs);

/** A control throws a `ValiError` for input that it can't take. */
export function createControls(parts: Parts): Controls {
  const { clock, host, streams, inbox, aws, table, reading, service, schedule } = parts;
  return {
    async 'POST /_local/clock'(input) {
      const { advance_seconds } = v.parse(ClockInput, input);
      // Or a jump of a day would expire the records of a request that has only just been answered.
      await unlessItHangs(streams.deliver());
      clock.advance(advance_seconds);
      return json(200, { now: new Date(clock.now()).toISOString(), offset_seconds: clock.shiftMs / 1000 });
    },
    async 'POST /_local/rotate-keys'(input) {
      const request: RotationRequest = v.parse(RotationInput, input);
      return replyOf(await host.invoke(schedule.functionArn, request.emergency ? request : schedule.input));
    },
    async 'POST /_local/admin'(input) {
      // On its way to the function, infinity would turn into null.
      if (hasInexactNumber(input))
        return controlError(400, 'invalid_request', `The body has ${EXACT_NUMBER_ADVICE}.`);
      return replyOf(await host.invoke(service.adminArn, input));
    },
    'POST /_local/export': async (input) => replyOf(await host.invoke(service.exportArn, input)),
    async 'POST /_local/settle'() {
      if (await settle(parts, PATIENT_SETTLE_MS)) return json(200, {});
      const description =
        'Functions were still running after a minute. A handler may hang, or may change a user at every event.';
      return controlError(503, 'temporarily_unavailable', description);
    },
    async 'GET /_local/mail'() {
      // So that a test can read a message straight after the request that caused it.
      await settle(parts);
      return json(200, inbox.messages);
    },
    'GET /_local/mail-settings': () => json(200, { enabled: service.settings.email !== undefined }),
    'GET /_local/inbox': () => serveFile(INBOX_PAGE),
    async 'POST /_local/faults'(input) {
      if (Object.keys(input).length === 0) aws.faults.clear();
      else {
        const fault = v.parse(FaultInput, input);
        // Or what is left of an earlier request would use up the fault.
        await settle(parts);
        aws.faults.set(fault);
      }
      return json(200, {});
    },
    'POST /_local/gateway'(input) {
      const chosen = v.parse(GatewayInput, input);
      reading.unauthorized = chosen.unauthorized;
      reading.corsOnRefusals = chosen.cors_on_refusals;
      return json(200, chosen);
    },
    async 'GET /_local/calls'() {
      await settle(parts);
      return json(200, aws.calls());
    },
    'GET /_local/table': async () => json(200, await table.items()),
  };
}
