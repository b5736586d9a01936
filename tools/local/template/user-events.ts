import { type DelivererSettings, SETTINGS_VARIABLE } from '../../../layers/core/contract/settings.ts';
import type { Statement } from '../iam.ts';
import type { Assembly } from './assembly.ts';
import { bundleOf, functionsIn, unservedKindOf } from './functions.ts';
import { grantsOf } from './grants.ts';
import { functionArn } from './names.ts';
import type { ResolvedTemplate } from './resolve.ts';

/** A function that `onUserEvent` was given, with its queue and its deliverer. */
export interface HandlerSpec {
  /** The handler's path, or its ARN if it is not in the app. */
  readonly name: string;
  /** False if the runner can't run the handler, or play the mapping. The events then wait. */
  readonly isServed: boolean;
  readonly queueId: string;
  readonly queueArn: string;
  /** The ids of the two queues and the mapping. */
  readonly partIds: readonly string[];
  readonly pauseSeconds: number;
  readonly tries: number;
  readonly batchSize: number;
  readonly maxConcurrency: number;
  readonly delivererArn: string;
  /** All that the deliverer's role is granted. */
  readonly grants: readonly Statement[];
}

interface Mapping {
  EventSourceArn?: string;
  FunctionName: string;
  Enabled?: boolean;
  FilterCriteria?: object;
  BatchSize?: number;
  ScalingConfig?: { MaximumConcurrency?: number };
}

interface Queue {
  VisibilityTimeout?: number;
  RedrivePolicy?: { deadLetterTargetArn: string; maxReceiveCount: number };
}

/** Only Baton's own queues are served. An app's other queues are left out. */
export function readHandlers(template: ResolvedTemplate, assembly: Assembly): HandlerSpec[] {
  const queues = template.all<Queue>('AWS::SQS::Queue');
  const queueAt = (arn?: string) => queues.find(({ id }) => template.arnOf(id) === arn);
  const functionAt = (name: string) =>
    functionsIn(template).find(({ id }) => template.arnOf(id) === functionArn(name));

  return template.all<Mapping>('AWS::Lambda::EventSourceMapping').flatMap((mapping) => {
    const [queue, deliverer] = [queueAt(mapping.EventSourceArn), functionAt(mapping.FunctionName)];
    const deadLetters = queueAt(queue?.RedrivePolicy?.deadLetterTargetArn);
    if (!queue || !deliverer || bundleOf(deliverer) !== 'event-deliverer') return [];
    const { handlerArn }: DelivererSettings = JSON.parse(
      deliverer.Environment?.Variables?.[SETTINGS_VARIABLE] ?? '{}',
    );
    const handler = functionAt(handlerArn);
    const isPlayed = mapping.Enabled !== false && !mapping.FilterCriteria;
    return {
      name: handler?.path ?? handlerArn,
      isServed: isPlayed && handler !== undefined && !unservedKindOf(handler, assembly),
      queueId: queue.id,
      queueArn: template.arnOf(queue.id),
      partIds: [mapping.id, queue.id, ...(deadLetters ? [deadLetters.id] : [])],
      pauseSeconds: queue.VisibilityTimeout ?? 30,
      tries: queue.RedrivePolicy?.maxReceiveCount ?? Number.POSITIVE_INFINITY,
      batchSize: mapping.BatchSize ?? 10,
      maxConcurrency: mapping.ScalingConfig?.MaximumConcurrency ?? 5,
      delivererArn: template.arnOf(deliverer.id),
      grants: grantsOf(template, deliverer.Role),
    };
  });
}
