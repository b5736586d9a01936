import { Stack } from 'aws-cdk-lib';
import {
  AlarmStatusWidget,
  Dashboard,
  GraphWidget,
  type IAlarm,
  type IMetric,
  type IWidget,
} from 'aws-cdk-lib/aws-cloudwatch';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { METRICS } from '../../layers/core/contract/monitoring.ts';
import { count, keyAge, streamLag, type Watched, type WatchedHandler } from './alarms.ts';

const graph = (title: string, left: IMetric[], right?: IMetric[]): GraphWidget =>
  new GraphWidget({ title, left, right, width: 8 });

export interface ServiceDashboard {
  /** Its address in the AWS console. */
  readonly url: string;
  addHandler(handler: WatchedHandler, alarm: IAlarm): void;
}

const handlerRow = ({ name, queue, deadLetters }: WatchedHandler, alarm: IAlarm): IWidget[] => [
  graph(
    `User events for ${name}`,
    [
      queue.metricApproximateNumberOfMessagesVisible({ label: 'Waiting' }),
      deadLetters.metricApproximateNumberOfMessagesVisible({ label: 'Dead letters' }),
    ],
    [queue.metricApproximateAgeOfOldestMessage({ label: 'Longest wait' })],
  ),
  new AlarmStatusWidget({ title: `Alarm for ${name}`, alarms: [alarm], width: 8 }),
];

export function createDashboard(scope: Construct, watched: Watched, alarms: IAlarm[]): ServiceDashboard {
  const { api, functions } = watched;
  const counts = (...names: string[]): IMetric[] => names.map((name) => count(watched, name));
  const perFunction = (metric: (handler: IFunction, label: string) => IMetric): IMetric[] =>
    Object.entries(functions).map(([label, handler]) => metric(handler, label));
  const { announcer, busAnnouncer } = functions;
  const readers = Object.entries({ announcer, ...(busAnnouncer && { busAnnouncer }) });

  const dashboard = new Dashboard(scope, 'Dashboard', {
    widgets: [
      [new AlarmStatusWidget({ title: 'Alarms', alarms, width: 24 })],
      [
        graph('Logins', counts(METRICS.logins, METRICS.refusedLogins, METRICS.throttledLogins)),
        graph('Ended sessions and theft', counts(METRICS.endedSessions, METRICS.thefts)),
        graph(
          'Key rotations and server errors',
          counts(METRICS.keyRotations, METRICS.serverErrors, METRICS.failedBreachChecks),
          [keyAge(watched)],
        ),
      ],
      [
        graph('Requests', [
          api.metricCount({ statistic: 'Sum' }),
          api.metricClientError(),
          api.metricServerError(),
        ]),
        graph(
          'Duration (p99)',
          perFunction((handler, label) => handler.metricDuration({ label, statistic: 'p99' })),
        ),
        graph(
          'Throttled by Lambda',
          perFunction((handler, label) => handler.metricThrottles({ label })),
        ),
      ],
      [
        graph(
          'Announcing changes to accounts',
          readers.map(([name, reader]) => streamLag(reader, `${name} lag`)),
          readers.map(([name, reader]) => reader.metricErrors({ label: `${name} errors` })),
        ),
        ...(functions.mailer
          ? [graph('Mail', counts(METRICS.sentMail, METRICS.failedMail, METRICS.unqueuedMail))]
          : []),
      ],
    ],
  });
  const { region } = Stack.of(scope);
  return {
    url: `https://console.aws.amazon.com/cloudwatch/home?region=${region}#dashboards/dashboard/${dashboard.dashboardName}`,
    addHandler: (handler, alarm) => dashboard.addWidgets(...handlerRow(handler, alarm)),
  };
}
