import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import type { FunctionHost } from '../host/function-host.ts';
import { isAllowed } from '../iam.ts';
import type { CallCounts, Log } from '../log.ts';
import type { Reply } from '../loopback.ts';
import type { DynamoDb } from './dynamodb.ts';
import { type BusEntry, eventBridgeCall } from './event-bridge.ts';
import { Faults } from './faults.ts';
import { invokeCall } from './lambda.ts';
import { S3, s3Error } from './s3.ts';
import type { SecretsManager } from './secrets-manager.ts';
import { awsError, type Call, unknownOperation } from './service.ts';

interface Parts {
  readonly host: FunctionHost;
  readonly dynamoDb: DynamoDb;
  readonly secretsManager: SecretsManager;
  /** The function that runs on a schedule. Its calls would make the counts depend on the time. */
  readonly uncountedArn: string;
  readonly onEvent: (entry: BusEntry) => void;
  readonly log: Log;
}

function count(counts: CallCounts, operation: string): void {
  counts[operation] = (counts[operation] ?? 0) + 1;
}

/** AWS as the functions see it: one endpoint that counts each call, checks its grant and applies faults. */
export class Aws {
  readonly faults = new Faults();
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
    const accessKeyId = /Credential=(\w+)\//.exec(request.headers.authorization ?? '')?.[1];
    const caller = this.#parts.host.callerWith(accessKeyId);
    if (!caller) return awsError('UnrecognizedClientException', 'These credentials are unknown.', 403);
    const call = this.#understand(request, await text(request));
    if (!call) return unknownOperation(String(request.headers['x-amz-target'] ?? 'this call'));

    if (caller.spec.arn !== this.#parts.uncountedArn) {
      const totals = this.#calls[call.service] ?? {};
      this.#calls[call.service] = totals;
      count(totals, call.operation);
    }
    if (call.service === 'dynamodb') count(caller.tableCalls, call.operation);

    const lacking = call.needs.find((access) => !isAllowed(caller.spec.grants, access));
    if (!lacking) return this.#runWithFaults(call);
    const message = `The role of ${caller.spec.name} does not allow this ${lacking.action} on ${lacking.resource}`;
    this.#parts.log.runner(`  AccessDenied: ${message}`);
    return call.service === 's3'
      ? s3Error('AccessDenied', message, 403)
      : awsError('AccessDeniedException', message);
  }

  #understand(request: IncomingMessage, body: string): Call | undefined {
    const { host, dynamoDb, secretsManager, onEvent } = this.#parts;
    const invoked = /^\/2015-03-31\/functions\/([^/]+)\/invocations/.exec(request.url ?? '')?.[1];
    if (invoked) return invokeCall(decodeURIComponent(invoked), JSON.parse(body || '{}'), host);
    if (request.headers.authorization?.includes('/s3/aws4_request')) return this.#s3.call(request, body);
    const [api, operation = ''] = String(request.headers['x-amz-target']).split('.');
    switch (api) {
      case 'DynamoDB_20120810':
        return dynamoDb.call(operation, JSON.parse(body));
      case 'secretsmanager':
        return secretsManager.call(operation, JSON.parse(body));
      case 'AWSEvents':
        return eventBridgeCall(operation, JSON.parse(body), onEvent);
      default:
        return undefined;
    }
  }

  async #runWithFaults(call: Call): Promise<Reply> {
    const mode = this.faults.take(call.service);
    if (mode === undefined) return call.run();
    if (mode === 'hang') return new Promise(() => {});
    if (mode === 'throttle') return awsError('ThrottlingException', 'Rate exceeded (an injected fault).');
    if (mode === 'apply-then-error') await call.run();
    return awsError('InternalServerError', 'Internal server error (an injected fault).', 500);
  }
}
