import { expect, test } from 'vitest';
import { EMAIL } from '../support/mail.ts';
import { ARNS, all, batonTemplate, functionsOf, only, settingsOf, statementsOf } from './support.ts';

const plain = batonTemplate();
const full = batonTemplate({ email: EMAIL, eventBus: ARNS.eventBus, alarmTopic: ARNS.alarmTopic });
const READERS = ['announcer', 'bus-announcer'];
const STREAM = '<TableCD117FA1.StreamArn>';
const MAILER = `<${only(functionsOf(full, 'mailer')).id}.Arn>`;
const READ_STREAM = {
  Effect: 'Allow',
  Action: ['DescribeStream', 'GetRecords', 'GetShardIterator', 'ListStreams'].map(
    (name) => `dynamodb:${name}`,
  ),
  Resource: STREAM,
};

test('the stream has both images, and a reader for the bus only if there is a bus', () => {
  expect(only(all(plain, 'DynamoDB::Table')).StreamSpecification).toEqual({
    StreamViewType: 'NEW_AND_OLD_IMAGES',
  });
  expect(READERS.map((bundle) => functionsOf(plain, bundle).length)).toEqual([1, 0]);
  expect([...all(full, 'SQS::Queue'), ...functionsOf(full, 'event-deliverer')]).toEqual([]);
});

test.each([
  ['announcer', plain, {}, []],
  ['announcer', full, { email: { mailerArn: MAILER } }, [['lambda:InvokeFunction', MAILER]]],
  ['bus-announcer', full, { eventBusArn: ARNS.eventBus }, [['events:PutEvents', ARNS.eventBus]]],
])('%s knows and may do no more than its job needs (%#)', (bundle, template, settings, grants) => {
  const reader = only(functionsOf(template, bundle));
  expect(settingsOf(reader)).toEqual({ serviceName: 'Baton', ...settings });
  expect(statementsOf(template, reader)).toEqual([
    READ_STREAM,
    ...grants.map(([Action, Resource]) => ({ Effect: 'Allow', Action, Resource })),
  ]);
  expect(reader.Layers).toBeUndefined();
});

test.each(READERS)(
  '%s gets only accounts, from the start, with no window and no limit on retries',
  (bundle) => {
    const reader = only(functionsOf(full, bundle));
    const mappings = all(full, 'Lambda::EventSourceMapping');
    const { id, resource, ...mapping } = only(
      mappings.filter((each) => each.FunctionName === `<${reader.id}>`),
    );
    expect(mapping).toEqual({
      FunctionName: `<${reader.id}>`,
      EventSourceArn: STREAM,
      StartingPosition: 'TRIM_HORIZON',
      BatchSize: 100,
      FilterCriteria: { Filters: [{ Pattern: '{"dynamodb":{"Keys":{"sk":{"S":["account"]}}}}' }] },
    });
    // Lambda refuses a mapping whose role can't read the stream yet.
    expect(reader.resource.DependsOn).toContainEqual(expect.stringMatching(/AnnouncerRoleDefaultPolicy/));
  },
);

// A new mapping would start at the oldest record, and send a whole day's notices again.
test('the logical ids of the readers and their mappings never change', () => {
  const readers = READERS.flatMap((bundle) => functionsOf(full, bundle));
  expect([...readers, ...all(full, 'Lambda::EventSourceMapping')].map(({ id }) => id)).toMatchInlineSnapshot(`
    [
      "AnnouncerFunctionEE093E77",
      "BusAnnouncerFunctionE67E4B78",
      "AnnouncerFunctionAccounts1CED1870",
      "BusAnnouncerFunctionAccounts5CF51F48",
    ]
  `);
});

test.each(READERS)('the log of %s is kept like that of login', (bundle) => {
  const keepingOf = (name) => {
    const { LogGroup } = only(functionsOf(full, name)).LoggingConfig;
    return all(full, 'Logs::LogGroup').find(({ id }) => `<${id}>` === LogGroup).resource;
  };
  expect(keepingOf(bundle)).toEqual({ ...keepingOf('login'), DeletionPolicy: 'RetainExceptOnCreate' });
});

test.each([
  ['announcer', 'AnnouncerAlarm'],
  ['bus-announcer', 'BusAnnouncerAlarm'],
])('three minutes of errors or lag in %s set off %s, and the dashboard shows both', (bundle, name) => {
  const reader = `<${only(functionsOf(full, bundle)).id}>`;
  const alarm = only(all(full, 'CloudWatch::Alarm').filter(({ id }) => id.startsWith(name)));
  expect(alarm).toMatchObject({ Threshold: 1, DatapointsToAlarm: 3, AlarmActions: [ARNS.alarmTopic] });
  expect(alarm.Metrics.flatMap(({ MetricStat }) => MetricStat ?? [])).toMatchObject([
    { Period: 60, Stat: 'Sum', Metric: { MetricName: 'Errors', Dimensions: [{ Value: reader }] } },
    { Period: 60, Stat: 'Maximum', Metric: { MetricName: 'IteratorAge', Dimensions: [{ Value: reader }] } },
  ]);
  const { DashboardBody } = only(all(full, 'CloudWatch::Dashboard'));
  for (const metric of ['Errors', 'IteratorAge']) {
    expect(DashboardBody).toContain(`"${metric}","FunctionName","${reader}"`);
  }
  expect(DashboardBody).toContain(alarm.id);
});
