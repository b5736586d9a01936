import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import type { EventQueue } from '../host/event-queue.ts';
import type { FunctionHost } from '../host/function-host.ts';
import { type Access, isAllowed, UnknownCondition } from '../iam.ts';
import type { Inbox } from '../inbox.ts';
import type { CallCounts, Log } from '../log.ts';
import type { Reply } from '../loopback.ts';
import type { HandlerQueues } from '../queues/handler-queues.ts';
import type { SavedState } from '../saved-state.ts';
import type { ServiceSpec } from '../template/services.ts';
import type { DynamoDb } from './dynamodb.ts';
import { type BusEntry, eventBridgeCall } from './event-bridge.ts';
import { Faults } from './faults.ts';
import { invokeCall } from './lambda.ts';
import { notServedReply, serviceOf } from './not-served.ts';
import { rangeCall } from './pwned-passwords.ts';
import { S3, s3Error } from './s3.ts';
import { type SecretSpec, SecretsManager } from './secrets-manager.ts';
import { awsError, type Call, type NotServed } from './service.ts';
import { SEND_EMAIL_PATH, sendEmailCall } from './ses.ts';
import { sqsCall } from './sqs.ts';
import { getParameterCall, type ParameterSpec } from './ssm.ts';

interface Parts {
  readonly host: FunctionHost;
  readonly events: EventQueue;
  readonly queues: HandlerQueues;
  readonly inbox: Inbox;
  readonly dynamoDb: DynamoDb;
  readonly state: SavedState;
  readonly onEvent: (entry: BusEntry) => void;
  readonly log: Log;
}

/** It runs on a schedule, so its calls would make the counts depend on the time. */
const UNCOUNTED_FUNCTION = 'publish-keys';

function count(counts: CallCounts, operation: string): void {
  counts[operation] = (counts[operation] ?? 0) + 1;
}

const firstSegmentOf = ({ url = '' }: IncomingMessage): string => url.split(/[/?]/)[1] ?? '';

/** AWS as the functions see it: one endpoint that counts each call, checks its grant and applies faults. */
export class Aws {
  readonly faults = new Faults();
  /** Only their buckets are served. */
  services: readonly ServiceSpec[] = [];
  secrets: readonly SecretSpec[] = [];
  parameters: readonly ParameterSpec[] = [];
  readonly #s3 = new S3();
  readonly #parts: Parts;
  #calls: Record<string, CallCounts> = {};

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Totals by service and operation. Each attempt counts, also one that is refused or fails. */
  calls(): Record<string, CallCounts> {
    return structuredClone({ dynamodb: {}, secretsmanager: {}, ...this.#calls });
  }

  forgetCalls(): void {
    this.#calls = {};
  }

  async answer(request: IncomingMessage): Promise<Reply> {
    const range = rangeCall(request);
    if (range) {
      this.#count(range);
      return this.#runWithFaults(range);
    }
    const accessKeyId = /Credential=(\w+)\//.exec(request.headers.authorization ?? '')?.[1];
    // A plain request to the URL of a REST API or a bucket.
    if (!accessKeyId) return this.#leaveOut(request, `"${firstSegmentOf(request)}"`);
    const caller = this.#parts.host.callerWith(accessKeyId);
    if (!caller) return awsError('UnrecognizedClientException', 'These credentials are unknown.', 403);
    const call = this.#understand(request, await text(request));
    if ('notServed' in call) return this.#leaveOut(request, call.notServed);

    if (caller.spec.name !== UNCOUNTED_FUNCTION) this.#count(call);
    if (call.service === 'dynamodb') count(caller.tableCalls, call.operation);

    let lacking: Access | undefined;
    try {
      lacking = call.needs.find((access) => !isAllowed(caller.spec.grants, access));
    } catch (error) {
      if (error instanceof UnknownCondition) return this.#leaveOut(request, error.what);
      throw error;
    }
    if (!lacking) return this.#runWithFaults(call);
    const message = `The role of ${caller.spec.name} does not allow this ${lacking.action} on ${lacking.resource}`;
    this.#parts.log.runner(`  AccessDenied: ${message}`);
    return call.service === 's3'
      ? s3Error('AccessDenied', message, 403)
      : awsError('AccessDeniedException', message);
  }

  #count({ service, operation }: Call): void {
    this.#calls[service] ??= {};
    count(this.#calls[service], operation);
  }

  #leaveOut(request: IncomingMessage, what: string): Reply {
    const message = `The local runner leaves out ${what}.`;
    this.#parts.log.runner(`  ${message}`);
    return notServedReply(request, message);
  }

  #understand(request: IncomingMessage, body: string): Call | NotServed {
    const { host, events, queues, inbox, dynamoDb, state, onEvent } = this.#parts;
    const name = /^\/2015-03-31\/functions\/([^/]+)\/invocations/.exec(request.url ?? '')?.[1];
    if (name) {
      const type = request.headers['x-amz-invocation-type'];
      return invokeCall(
        { name: decodeURIComponent(name), type, event: JSON.parse(body || '{}') },
        host,
        events,
      );
    }
    if (request.url === SEND_EMAIL_PATH) return sendEmailCall(JSON.parse(body), inbox);
    if (serviceOf(request) === 's3') {
      const bucket = firstSegmentOf(request);
      const isServed = this.services.some((service) => service.bucket === bucket);
      return (isServed && this.#s3.call(request, body)) || { notServed: `the bucket "${bucket}"` };
    }
    if (request.headers['x-amz-target'] === 'AmazonSSM.GetParameter') {
      return getParameterCall(JSON.parse(body).Name, this.parameters);
    }
    const [api, operation = ''] = String(request.headers['x-amz-target']).split('.');
    const ofSqs = api === 'AmazonSQS' && sqsCall(operation, JSON.parse(body || '{}'), queues);
    if (ofSqs) return ofSqs;
    switch (api) {
      case 'DynamoDB_20120810':
        return dynamoDb.call(operation, JSON.parse(body));
      case 'secretsmanager': {
        const input = JSON.parse(body);
        const isServed = this.secrets.some(({ id }) => id === input.SecretId);
        if (!isServed) return { notServed: `the secret "${input.SecretId}"` };
        return new SecretsManager(this.secrets, state).call(operation, input);
      }
      case 'AWSEvents':
        return eventBridgeCall(operation, JSON.parse(body), onEvent);
      default:
        return {
          notServed: `the AWS service "${serviceOf(request)}"${operation && `, so it can't answer ${operation}`}`,
        };
    }
  }

  async #runWithFaults(call: Call): Promise<Reply> {
    const mode = this.faults.take(call.service);
    if (mode === undefined) return call.run();
    if (mode === 'hang') return new Promise(() => {});
    if (mode === 'throttle' && call.service === 'ses') {
      return awsError('TooManyRequestsException', 'Maximum sending rate exceeded (an injected fault).', 429);
    }
    if (mode === 'throttle') return awsError('ThrottlingException', 'Rate exceeded (an injected fault).');
    if (mode === 'apply-then-error') await call.run();
    return awsError('InternalServerError', 'Internal server error (an injected fault).', 500);
  }
}
