import { Duration } from 'aws-cdk-lib';
import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import { Alarm, MathExpression, Metric, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import { METRICS } from '../../layers/core/contract/monitoring.ts';
import type { ServiceConfig } from './config.ts';
import type { ServiceFunctions } from './functions.ts';

/** What the alarms and the dashboard look at. */
export interface Watched {
  readonly serviceName: string;
  readonly api: HttpApi;
  readonly functions: ServiceFunctions;
}

/** The queues of a function that `onUserEvent` was given. */
export interface WatchedHandler {
  readonly name: string;
  readonly queue: IQueue;
  readonly deadLetters: IQueue;
}

/** One of the counts that the functions publish. */
export function count({ serviceName }: Watched, metricName: string): Metric {
  return new Metric({
    namespace: METRICS.namespace,
    metricName,
    dimensionsMap: { service: serviceName },
    statistic: 'Sum',
  });
}

export const keyAge = (watched: Watched): Metric =>
  count(watched, METRICS.keyAge).with({ statistic: 'Maximum' });

const ONCE_IS_ENOUGH = { evaluationPeriods: 1, treatMissingData: TreatMissingData.NOT_BREACHING };

function rotationFailed(scope: Construct, { functions }: Watched): Alarm {
  return new Alarm(scope, 'RotationFailedAlarm', {
    alarmDescription: 'A key rotation failed. The present key goes on signing. See the log of rotate-keys.',
    metric: functions.rotateKeys.metricErrors(),
    threshold: 1,
    ...ONCE_IS_ENOUGH,
  });
}

/** Missing data does not count against it, or a new stack would start in alarm. */
function rotationOverdue(scope: Construct, watched: Watched, intervalSeconds: number): Alarm {
  // Not the first release's id: an updated alarm keeps its state, and would report the gap before its first data.
  return new Alarm(scope, 'KeyOverdueAlarm', {
    alarmDescription:
      'No key has been added on time: check the schedule, or run `baton keys rotate`. With no data, publish-keys is not running.',
    metric: keyAge(watched),
    // Two spare hours allow for retries.
    threshold: intervalSeconds + 2 * 3600,
    evaluationPeriods: 3,
    treatMissingData: TreatMissingData.MISSING,
  });
}

function keyCopyFailing(scope: Construct, { functions }: Watched): Alarm {
  return new Alarm(scope, 'KeyCopyAlarm', {
    alarmDescription:
      'The public keys are not reaching S3, so authorizers depend on the JWKS route. See the log of publish-keys.',
    metric: functions.publishKeys.metricErrors(),
    threshold: 1,
    // One failed renewal does no harm.
    evaluationPeriods: 3,
    treatMissingData: TreatMissingData.NOT_BREACHING,
  });
}

/** Lambda's own error count is of no use here: it misses a 503, and counts each 401 of a REST authorizer. */
function serverErrors(scope: Construct, watched: Watched): Alarm {
  return new Alarm(scope, 'ServerErrorsAlarm', {
    alarmDescription: 'Five or more requests failed on the server side within five minutes.',
    metric: new MathExpression({
      label: 'Server errors',
      // The gateway also sees crashes and time-outs, and the functions also count calls that pass no gateway.
      expression: 'MAX([FILL(gateway, 0), FILL(functions, 0)])',
      usingMetrics: {
        gateway: watched.api.metricServerError(),
        functions: count(watched, METRICS.serverErrors),
      },
    }),
    threshold: 5,
    ...ONCE_IS_ENOUGH,
  });
}

function theftRising(scope: Construct, watched: Watched): Alarm {
  return new Alarm(scope, 'TheftAlarm', {
    alarmDescription: 'Unusually many spent refresh tokens were replayed. Those sessions have been ended.',
    metric: new MathExpression({
      label: 'Thefts beyond one in a hundred logins',
      // A large service always sees a few, from clients that send no retry key.
      expression: 'FILL(thefts, 0) - FLOOR(FILL(logins, 0) / 100)',
      usingMetrics: { thefts: count(watched, METRICS.thefts), logins: count(watched, METRICS.logins) },
      period: Duration.minutes(15),
    }),
    threshold: 5,
    ...ONCE_IS_ENOUGH,
  });
}

function mailLost(scope: Construct, watched: Watched, mailer: IFunction): Alarm {
  return new Alarm(scope, 'MailAlarm', {
    alarmDescription: 'A message could not be sent. The events mail_failed and mail_not_queued say why.',
    metric: new MathExpression({
      label: 'Lost messages',
      // Lambda drops an event when its last retry has failed, or when it has waited too long.
      expression: 'FILL(dropped, 0) + FILL(unqueued, 0)',
      usingMetrics: {
        dropped: mailer.metric('AsyncEventsDropped', { statistic: 'Sum' }),
        unqueued: count(watched, METRICS.unqueuedMail),
      },
    }),
    threshold: 1,
    ...ONCE_IS_ENOUGH,
  });
}

function breachChecksFailing(scope: Construct, watched: Watched): Alarm {
  return new Alarm(scope, 'BreachCheckAlarm', {
    alarmDescription:
      'New passwords are being taken with no check for breaches. The event breach_check_failed says why.',
    metric: count(watched, METRICS.failedBreachChecks).with({ period: Duration.hours(1) }),
    threshold: 1,
    // A short outage needs nobody, and a small service may see no new password for hours.
    datapointsToAlarm: 3,
    evaluationPeriods: 24,
    treatMissingData: TreatMissingData.NOT_BREACHING,
  });
}

/** How long a change had waited in the table's stream when its reader got it, in milliseconds. */
export const streamLag = (reader: IFunction, label?: string): Metric =>
  reader.metric('IteratorAge', { label, statistic: 'Maximum' });

/** Errors show a reader that fails, and the lag one that works but can't keep up. */
function readerStuck(scope: Construct, id: string, reader: IFunction, consequence: string): Alarm {
  return new Alarm(scope, id, {
    alarmDescription: `${consequence} A change is lost once it has waited 24 hours.`,
    metric: new MathExpression({
      label: 'Errors, and each five minutes of lag',
      expression: 'FILL(errors, 0) + FLOOR(FILL(lag, 0) / 300000)',
      usingMetrics: { errors: reader.metricErrors(), lag: streamLag(reader) },
      period: Duration.minutes(1),
    }),
    threshold: 1,
    // One failure does no harm, and Lambda's pause between retries may leave a minute empty.
    datapointsToAlarm: 3,
    evaluationPeriods: 10,
    treatMissingData: TreatMissingData.NOT_BREACHING,
  });
}

/** Dead letters show a handler that fails, and the age one that can't keep up, or a mapping that is turned off. */
export function userEventsFailing(
  scope: Construct,
  { name, queue, deadLetters }: WatchedHandler,
  { alarmTopic }: ServiceConfig,
): Alarm {
  const alarm = new Alarm(scope, 'Alarm', {
    alarmDescription: `User events for ${name} are in its dead-letter queue, or have waited six hours. Mend the function, then redrive that queue. An event is lost after 14 days.`,
    metric: new MathExpression({
      label: 'Dead letters, and each six hours of waiting',
      expression: 'FILL(dead, 0) + FLOOR(FILL(age, 0) / 21600)',
      usingMetrics: {
        dead: deadLetters.metricApproximateNumberOfMessagesVisible(),
        age: queue.metricApproximateAgeOfOldestMessage(),
      },
    }),
    threshold: 1,
    ...ONCE_IS_ENOUGH,
    // SQS reports late, and the empty latest period would count as a zero.
    datapointsToAlarm: 1,
    evaluationPeriods: 4,
  });
  if (alarmTopic) alarm.addAlarmAction(new SnsAction(alarmTopic));
  return alarm;
}

export function createAlarms(scope: Construct, watched: Watched, config: ServiceConfig): Alarm[] {
  const overdue = rotationOverdue(scope, watched, config.keyRotationInterval);
  const { mailer, announcer, busAnnouncer } = watched.functions;
  const alarms = [
    rotationFailed(scope, watched),
    overdue,
    keyCopyFailing(scope, watched),
    serverErrors(scope, watched),
    theftRising(scope, watched),
    ...(mailer ? [mailLost(scope, watched, mailer)] : []),
    ...(config.breachedPasswords ? [breachChecksFailing(scope, watched)] : []),
    readerStuck(
      scope,
      'AnnouncerAlarm',
      announcer,
      'Changes to accounts are late in the audit log, and so are their notices. See the log of announcer.',
    ),
    ...(busAnnouncer
      ? [
          readerStuck(
            scope,
            'BusAnnouncerAlarm',
            busAnnouncer,
            'Changes to accounts are late on the event bus. See the log of bus-announcer.',
          ),
        ]
      : []),
  ];
  if (config.alarmTopic) {
    for (const alarm of alarms) alarm.addAlarmAction(new SnsAction(config.alarmTopic));
    // An alarm begins in this state and tells only of a change, so this is sent when data stops coming.
    overdue.addInsufficientDataAction(new SnsAction(config.alarmTopic));
  }
  return alarms;
}
