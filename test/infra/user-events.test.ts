import { Duration, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { describe, expect, test } from 'vitest';
import { SessionService } from '../../infra/index.ts';
import { EMAIL } from '../support/mail.ts';
import { ARNS, all, functionsOf, newApp, only, settingsOf, statementsOf } from './support.ts';

const arnOf = (name) => `arn:aws:lambda:eu-west-1:111111111111:function:${name}`;
const imported = (stack, name) => LambdaFunction.fromFunctionArn(stack, name, arnOf(name));

const app = newApp();
const [own, shop] = [new Stack(app, 'Service'), new Stack(app, 'Shop')];
const alarmTopic = Topic.fromTopicArn(own, 'OnCall', ARNS.alarmTopic);
const service = new SessionService(own, 'Auth', { alarmTopic });

const ownFunction = (stack, id, props = {}) =>
  new LambdaFunction(stack, id, {
    runtime: Runtime.NODEJS_24_X,
    handler: 'index.handler',
    code: Code.fromInline('exports.handler = async () => {};'),
    ...props,
  });

function adminHandler(stack, id, timeout?) {
  const environment = { ADMIN: service.adminFunction.functionArn };
  const handler = ownFunction(stack, id, { timeout, environment });
  service.grantAdmin(handler);
  return handler;
}
service.onUserEvent(adminHandler(own, 'Beside'));
service.onUserEvent(adminHandler(shop, 'Sync', Duration.minutes(2)).addAlias('live'));
service.onUserEvent(imported(own, 'crm'));
// Each of these fails on a circle.
const [ofService, ofShop] = [Template.fromStack(own), Template.fromStack(shop)];

const queues = all(ofService, 'SQS::Queue');
const queueOf = (name, kind = 'Queue') =>
  only(queues.filter(({ id }) => new RegExp(`${name}.*[0-9A-F]{8}${kind}`).test(id)));

test('the announcer may send to a queue for each handler, and knows no handler', () => {
  const announcer = only(functionsOf(ofService, 'announcer'));
  const ids = ['Beside', 'Sync', 'crm'].map((name) => queueOf(name).id);
  expect(settingsOf(announcer)).toEqual({
    serviceName: 'Service-Auth',
    userEventQueues: ids.map((id) => `<${id}>`),
  });
  const [, ...sending] = statementsOf(ofService, announcer);
  expect(sending.map(({ Action }) => Action)).toEqual(sending.map(() => 'sqs:SendMessage'));
  expect(sending.flatMap(({ Resource }) => Resource).sort()).toEqual(ids.map((id) => `<${id}.Arn>`).sort());
});

test.each([
  ['Beside', ofService, 48],
  ['Sync', ofShop, 165],
  ['crm', ofService, 900],
])(
  "the deliverer of %s is in that function's stack, outlasts it, and does nothing else",
  (name, template, seconds) => {
    const deliverer = only(functionsOf(template, 'event-deliverer').filter(({ id }) => id.includes(name)));
    expect([deliverer.Timeout, queueOf(name).VisibilityTimeout]).toEqual([seconds, seconds + 15]);
    const mapping = only(
      all(template, 'Lambda::EventSourceMapping').filter((each) => each.FunctionName === `<${deliverer.id}>`),
    );
    expect(mapping).toMatchObject({
      EventSourceArn: expect.stringContaining(queueOf(name).id),
      BatchSize: 5,
      ScalingConfig: { MaximumConcurrency: 5 },
      FunctionResponseTypes: ['ReportBatchItemFailures'],
    });
    const { handlerArn } = settingsOf(deliverer);
    expect(handlerArn).toContain(name);
    expect(
      statementsOf(template, deliverer).map(({ Action, Resource }) => [[Action].flat().sort(), Resource]),
    ).toEqual([
      [['sqs:DeleteMessage', 'sqs:GetQueueAttributes', 'sqs:ReceiveMessage'], mapping.EventSourceArn],
      [['lambda:InvokeFunction'], handlerArn],
    ]);
  },
);

test('what keeps failing goes to a queue whose alarm reaches the topic and the dashboard', () => {
  const [queue, deadLetters] = [queueOf('Sync'), queueOf('Sync', 'DeadLetters')];
  expect(queue.RedrivePolicy).toEqual({ deadLetterTargetArn: `<${deadLetters.id}.Arn>`, maxReceiveCount: 8 });
  for (const each of queues)
    expect(each).toMatchObject({ SqsManagedSseEnabled: true, MessageRetentionPeriod: 14 * 86_400 });
  const alarm = only(all(ofService, 'CloudWatch::Alarm').filter(({ id }) => id.includes('Sync')));
  expect(alarm).toMatchObject({ Threshold: 1, AlarmActions: [ARNS.alarmTopic] });
  expect(alarm.Metrics.flatMap(({ MetricStat }) => MetricStat?.Metric ?? [])).toMatchObject([
    {
      MetricName: 'ApproximateNumberOfMessagesVisible',
      Dimensions: [{ Value: `<${deadLetters.id}.QueueName>` }],
    },
    { MetricName: 'ApproximateAgeOfOldestMessage', Dimensions: [{ Value: `<${queue.id}.QueueName>` }] },
  ]);
  expect(only(all(ofService, 'CloudWatch::Dashboard')).DashboardBody).toContain(alarm.id);
});

// A new queue would lose the events that wait.
test("the logical ids of a handler's queues never change", () => {
  expect([queueOf('crm').id, queueOf('crm', 'DeadLetters').id]).toMatchInlineSnapshot(`
    [
      "AuthUserEventsServicecrm90675CDBQueue13F8D520",
      "AuthUserEventsServicecrm90675CDBDeadLetters5AFDBDCF",
    ]
  `);
});

test('a hook in a stack below the service may be a handler too', () => {
  const other = newApp();
  const [below, above] = [new Stack(other, 'Functions'), new Stack(other, 'Service')];
  const signInHook = ownFunction(below, 'Hook');
  new SessionService(above, 'Auth', { signInHook }).onUserEvent(signInHook);
  expect(only(functionsOf(Template.fromStack(above), 'event-deliverer')).Timeout).toBe(48);
  expect(below.dependencies).toEqual([]);
});

describe('with twenty handlers', () => {
  const stack = new Stack(newApp(), 'Service', { env: { account: '111111111111', region: 'eu-west-1' } });
  const full = new SessionService(stack, 'Auth', { email: EMAIL });
  const first = imported(stack, 'crm');
  full.onUserEvent(first);

  test.each([
    ['an ARN', arnOf('crm'), /takes a Lambda function.*fromFunctionArn/],
    ['nothing', undefined, /takes a Lambda function/],
    ['the same function', first, /given Service\/crm twice/],
    ['another import of it', LambdaFunction.fromFunctionArn(stack, 'Again', arnOf('crm')), /twice/],
    [
      'a function in a stack of another region',
      imported(new Stack(stack.node.root, 'Far', { env: { region: 'us-west-2' } }), 'far'),
      /Far\/far, whose stack is in another account or region/,
    ],
  ])('%s is refused', (_what, handler, message) => {
    expect(() => full.onUserEvent(handler)).toThrow(message);
  });

  test("one more is refused, and the first one's queue has the id that it has in other company", () => {
    for (let index = 1; index < 20; index++) full.onUserEvent(imported(stack, `more${index}`));
    expect(() => full.onUserEvent(imported(stack, 'last'))).toThrow(/at most 20 functions.*Service\/last/);
    expect(all(Template.fromStack(stack), 'SQS::Queue').map(({ id }) => id)).toContain(queueOf('crm').id);
  });
});
