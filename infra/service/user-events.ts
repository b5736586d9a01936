// The announcer puts each change in a queue for each handler, and a deliverer hands it on from there. The service
// never names a handler, so a handler may name the service.
import { Duration, Names, Stack, Token, TokenComparison } from 'aws-cdk-lib';
import { type IFunction, Function as LambdaFunction, QualifiedFunctionBase } from 'aws-cdk-lib/aws-lambda';
import { type IQueue, Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import type { DelivererSettings, ServiceSettings } from '../../layers/core/contract/settings.ts';
import { bundledFunction } from '../bundled-function.ts';
import { SettingError } from '../settings/checks.ts';
import { userEventsFailing } from './alarms.ts';
import { feedQueue } from './announcers.ts';
import type { ServiceConfig } from './config.ts';
import type { ServiceDashboard } from './dashboard.ts';
import { allow } from './grants.ts';

/** Their queues' URLs share the announcer's 4 KB of environment. */
const MAX_HANDLERS = 20;
const TRIES = 8;
/** Five batches of five: an import runs a handler 25 times at once, and leaves the account's concurrency to logins. */
const MAPPING = { batchSize: 5, maxConcurrency: 5, reportBatchItemFailures: true };

const LAMBDA_DEFAULT_SECONDS = 3;
const LAMBDA_MAX_SECONDS = 900;
/** For a handler that is throttled, and for its cold start. */
const SPARE_SECONDS = 45;
/** An event stays hidden for longer than its deliverer can run. That is also the pause between tries. */
const HIDDEN_LONGER_SECONDS = 15;

const QUEUE = {
  encryption: QueueEncryption.SQS_MANAGED,
  enforceSSL: true,
  retentionPeriod: Duration.days(14),
};

interface Parts {
  readonly service: Construct;
  readonly config: ServiceConfig;
  readonly settings: ServiceSettings;
  readonly announcer: LambdaFunction;
  readonly dashboard: ServiceDashboard;
}

/** The time-out of an imported function is not known, so it may be the longest. */
function timeoutSecondsOf(handler: IFunction): number {
  const own = handler instanceof QualifiedFunctionBase ? handler.lambda : handler;
  if (!(own instanceof LambdaFunction) || own.timeout?.isUnresolved()) return LAMBDA_MAX_SECONDS;
  return own.timeout?.toSeconds() ?? LAMBDA_DEFAULT_SECONDS;
}

function isElsewhere(one: Stack, other: Stack): boolean {
  return (['account', 'region'] as const).some(
    (part) => Token.compareStrings(one[part], other[part]) === TokenComparison.DIFFERENT,
  );
}

/** The functions that `onUserEvent` was given. */
export class UserEventHandlers {
  private readonly parts: Parts;
  private readonly queues = new Map<string, IQueue>();

  constructor(parts: Parts) {
    this.parts = parts;
  }

  add(handler: IFunction): void {
    this.check(handler);
    const { service, config, settings, announcer, dashboard } = this.parts;
    const seconds = Math.min(timeoutSecondsOf(handler) + SPARE_SECONDS, LAMBDA_MAX_SECONDS);
    // These ids are frozen, and depend on no other handler: a new queue would lose the events that wait.
    const scope = new Construct(service, `UserEvents${Names.uniqueId(handler)}`);
    const deadLetters = new Queue(scope, 'DeadLetters', QUEUE);
    const queue = new Queue(scope, 'Queue', {
      ...QUEUE,
      visibilityTimeout: Duration.seconds(seconds + HIDDEN_LONGER_SECONDS),
      deadLetterQueue: { queue: deadLetters, maxReceiveCount: TRIES },
    });
    feedQueue(announcer, settings, queue, [...this.queues.values()]);
    this.queues.set(handler.functionArn, queue);
    this.createDeliverer(handler, queue, seconds);
    const watched = { name: handler.node.path, queue, deadLetters };
    dashboard.addHandler(watched, userEventsFailing(scope, watched, config));
  }

  /** The handler's, which may depend on the service's, unless the service is known to depend on the handler. */
  private stackOfDeliverer(handler: IFunction): Stack {
    const { signInHook, authenticator, email } = this.parts.config;
    const isCalledByService = [signInHook, authenticator, email?.sender].includes(handler);
    return Stack.of(isCalledByService ? this.parts.service : handler);
  }

  private createDeliverer(handler: IFunction, queue: IQueue, seconds: number): void {
    const { service, config, settings } = this.parts;
    const own: DelivererSettings = { serviceName: settings.serviceName, handlerArn: handler.functionArn };
    const id = `Deliverer${Names.uniqueId(handler)}${service.node.addr.slice(-8)}`;
    const deliverer = bundledFunction(this.stackOfDeliverer(handler), id, {
      bundle: 'event-deliverer',
      settings: own,
      seconds,
      grants: [
        ...allow('sqs', ['ReceiveMessage', 'DeleteMessage', 'GetQueueAttributes'], queue.queueArn),
        ...allow('lambda', ['InvokeFunction'], handler.functionArn),
      ],
      logRetention: config.logRetention,
      logRemovalPolicy: config.removalPolicy,
    });
    deliverer.addEventSourceMapping('Events', { eventSourceArn: queue.queueArn, ...MAPPING });
  }

  private check(handler: IFunction): void {
    if (typeof handler?.functionArn !== 'string' || !Construct.isConstruct(handler)) {
      throw new SettingError(
        'onUserEvent takes a Lambda function, such as a NodejsFunction. For an ARN, use Function.fromFunctionArn.',
      );
    }
    const { path } = handler.node;
    if (this.queues.has(handler.functionArn))
      throw new SettingError(`onUserEvent was given ${path} twice. One call gives it every event.`);
    if (this.queues.size >= MAX_HANDLERS) {
      throw new SettingError(
        `onUserEvent takes at most ${MAX_HANDLERS} functions, and ${path} is one more. Let one function do the work of several.`,
      );
    }
    if (isElsewhere(Stack.of(handler), Stack.of(this.parts.service))) {
      throw new SettingError(
        `onUserEvent was given ${path}, whose stack is in another account or region than the service. ` +
          "Import it into the service's stack with Function.fromFunctionArn.",
      );
    }
  }
}
