import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Clock } from '../clock.ts';
import type { FunctionHost } from '../host/function-host.ts';
import { failure, type Outcome } from '../host/messages.ts';
import { type CallCounts, type Log, requestLine } from '../log.ts';
import { json, type Reply, readBody, splitTarget } from '../loopback.ts';
import type { ApiSpec } from '../template/api.ts';
import type { Target } from '../template/route.ts';
import { authorize } from './authorizer.ts';
import { isPreflight, withCors } from './cors.ts';
import { verifyJwt } from './jwt-authorizer.ts';
import { toEvent, toReply } from './payload.ts';
import { type Admitted, inVersion1 } from './payload-v1.ts';
import type { GatewayReading } from './reading.ts';
import { findRoute, type Match } from './routes.ts';

const MAX_HEAD_BYTES = 10_240;
const MAX_BODY_BYTES = 10 * 1024 * 1024;

interface Parts {
  readonly api: ApiSpec;
  readonly host: FunctionHost;
  readonly clock: Clock;
  readonly log: Log;
  readonly reading: GatewayReading;
}

/** A function's reply, or the status with which the gateway answers in its place. */
type Answer = Reply | { readonly refusal: number };

const refusal = (status: number): Reply => json(status, { message: STATUS_CODES[status] });

function headBytes({ method, url, httpVersion, rawHeaders }: IncomingMessage): number {
  return `${method} ${url} HTTP/${httpVersion}${rawHeaders.join('')}`.length;
}

/** The outcome, or undefined if it comes too late. The function goes on running, as it does on AWS. */
function within(milliseconds: number, invocation: Promise<Outcome>): Promise<Outcome | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds, undefined);
    invocation.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

async function route(
  { api, host, clock, log, reading }: Parts,
  request: IncomingMessage,
  match: Match | undefined,
  tableCalls: CallCounts,
): Promise<Answer> {
  if (headBytes(request) > MAX_HEAD_BYTES) return { refusal: 431 };
  const body = await readBody(request, MAX_BODY_BYTES);
  if (!body) return { refusal: 413 };
  if (!match) return { refusal: 404 };

  const { key, authorizer, integration } = match.route;
  const leftOut = (what: string): Reply => {
    const message = `The local runner leaves out the ${what} of ${key}.`;
    log.runner(`  ${message}`);
    return json(501, { message });
  };
  const invoke = async ({ functionArn, permitted }: Target, event: object): Promise<Outcome> => {
    if (permitted) return host.invoke(functionArn, event, tableCalls);
    log.runner(`  AccessDenied: API Gateway has no permission to invoke ${functionArn} for ${key}`);
    return failure('not permitted');
  };

  const event = toEvent(request, body, { ...match, apiId: api.id, now: clock.now() });
  let admitted: Admitted | undefined;
  if (authorizer) {
    if ('leftOut' in authorizer) return leftOut(authorizer.leftOut);
    const verdict = await ('jwksUrl' in authorizer
      ? verifyJwt(authorizer, event)
      : authorize(authorizer, event, (question) => invoke(authorizer, question), reading));
    if ('refusal' in verdict) return verdict;
    admitted = verdict.admitted;
  }
  if ('leftOut' in integration) return leftOut(integration.leftOut);

  const { payloadVersion } = integration;
  const payload =
    payloadVersion === '2.0'
      ? { ...event, requestContext: { ...event.requestContext, authorizer: admitted } }
      : inVersion1(event, admitted);
  const outcome = await within(integration.timeoutMs, invoke(integration, payload));
  if (!outcome) {
    log.runner(`  API Gateway waits only ${integration.timeoutMs / 1000} s for ${key}`);
    return { refusal: 503 };
  }
  return (outcome.ok && toReply(outcome.value, payloadVersion)) || { refusal: 500 };
}

/** The gateway answers a preflight itself only if no route fits it. An `ANY` route fits, authorizer and all. */
async function replyTo(parts: Parts, request: IncomingMessage, tableCalls: CallCounts): Promise<Reply> {
  const { cors } = parts.api;
  const match = findRoute(parts.api, request.method ?? '', splitTarget(request).path);
  if (cors && !match && isPreflight(request)) return withCors(cors, request, { status: 204, headers: {} });

  const answer = await route(parts, request, match, tableCalls);
  const reply = 'refusal' in answer ? refusal(answer.refusal) : answer;
  const hasCors = !('refusal' in answer) || parts.reading.corsOnRefusals;
  return cors && hasCors ? withCors(cors, request, reply) : reply;
}

/** Answers a request as the template's HTTP API would, and says what it cost. */
export async function answerAsGateway(parts: Parts, request: IncomingMessage): Promise<Reply> {
  const started = performance.now();
  const tableCalls: CallCounts = {};
  const reply = await replyTo(parts, request, tableCalls);
  parts.log.runner(
    requestLine({
      method: request.method ?? '',
      path: splitTarget(request).path,
      status: reply.status,
      milliseconds: performance.now() - started,
      tableCalls,
    }),
  );
  return { ...reply, headers: { ...reply.headers, 'x-baton-local-calls': JSON.stringify(tableCalls) } };
}
