import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import {
  FilterCriteria,
  FilterRule,
  type Function as LambdaFunction,
  StartingPosition,
} from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import type {
  AnnouncerSettings,
  BusAnnouncerSettings,
  ServiceSettings,
} from '../../layers/core/contract/settings.ts';
import { TABLE } from '../../layers/core/contract/table-schema.ts';
import { type Bundle, bundledFunction } from '../bundled-function.ts';
import { setSettings } from '../environment.ts';
import type { ServiceConfig } from './config.ts';
import { allow } from './grants.ts';

export interface Announcers {
  readonly announcer: LambdaFunction;
  readonly busAnnouncer?: LambdaFunction;
}

const READ_STREAM = ['DescribeStream', 'GetRecords', 'GetShardIterator', 'ListStreams'];

/** Lambda drops all other records before it invokes anything, so a refresh costs no invocation. */
const ONLY_ACCOUNTS = FilterCriteria.filter({
  dynamodb: { Keys: { [TABLE.sortKey]: { S: FilterRule.isEqual(TABLE.accountSortKey) } } },
});

const announcerSettings = ({ serviceName, email }: ServiceSettings): AnnouncerSettings => ({
  serviceName,
  email: email && { mailerArn: email.mailerArn },
});

/** Lets the announcer send user events to one more queue, beside those that it has. */
export function feedQueue(
  announcer: LambdaFunction,
  settings: ServiceSettings,
  queue: IQueue,
  earlier: readonly IQueue[],
): void {
  for (const grant of allow('sqs', ['SendMessage'], queue.queueArn)) announcer.addToRolePolicy(grant);
  const userEventQueues = [...earlier, queue].map(({ queueUrl }) => queueUrl);
  setSettings(announcer, { ...announcerSettings(settings), userEventQueues });
}

/** Makes the readers of the table's stream. The bus has its own, so that its outage holds up no notice. */
export function createAnnouncers(
  scope: Construct,
  { removalPolicy, logRetention }: ServiceConfig,
  { tableStreamArn }: ITable,
  service: ServiceSettings,
): Announcers {
  const { serviceName, email, eventBusArn } = service;
  function createReader(
    id: string,
    bundle: Bundle,
    settings: AnnouncerSettings | BusAnnouncerSettings,
    grants: PolicyStatement[],
  ): LambdaFunction {
    const reader = bundledFunction(scope, id, {
      bundle,
      settings,
      grants: [...allow('dynamodb', READ_STREAM, tableStreamArn), ...grants],
      logRetention,
      logRemovalPolicy: removalPolicy,
    });
    // The ids are frozen: a new mapping would start at the oldest record, and announce a whole day again.
    // With no limit set, Lambda tries a failed batch again until its records expire after 24 hours.
    reader.addEventSourceMapping('Accounts', {
      eventSourceArn: tableStreamArn,
      // A mapping takes minutes to start, and `LATEST` would miss what is written meanwhile.
      startingPosition: StartingPosition.TRIM_HORIZON,
      batchSize: 100,
      filters: [ONLY_ACCOUNTS],
    });
    return reader;
  }

  return {
    announcer: createReader(
      'Announcer',
      'announcer',
      announcerSettings(service),
      allow('lambda', ['InvokeFunction'], email?.mailerArn),
    ),
    ...(eventBusArn && {
      busAnnouncer: createReader(
        'BusAnnouncer',
        'bus-announcer',
        { serviceName, eventBusArn },
        allow('events', ['PutEvents'], eventBusArn),
      ),
    }),
  };
}
