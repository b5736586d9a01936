import { Template } from 'aws-cdk-lib/assertions';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { expect, test } from 'vitest';
import { EMAIL } from '../support/mail.ts';
import {
  ARNS,
  all,
  batonStack,
  batonTemplate,
  functionsOf,
  only,
  settingsOf,
  statementsOf,
  twoStacks,
} from './support.ts';

const SENDER = 'arn:aws:lambda:eu-west-1:123456789012:function:sender';
const template = batonTemplate({ email: EMAIL, alarmTopic: ARNS.alarmTopic });
const actionsOf = (from, bundle) =>
  statementsOf(from, only(functionsOf(from, bundle)))
    .flatMap(({ Action }) => Action)
    .sort();

test('without email there is no trace of it', () => {
  expect(JSON.stringify(batonTemplate().toJSON())).not.toMatch(/mail|ses:|forgot|signInHook/i);
});

test('only the mailer may call SES, and only as the sender', () => {
  const statements = all(template, 'Lambda::Function').flatMap((fn) =>
    statementsOf(template, fn).map((statement) => ({ ...statement, of: fn.Description })),
  );
  expect(statements.filter(({ Action }) => /ses:/.test(Action))).toMatchObject([
    {
      of: 'Baton mailer',
      Action: 'ses:SendEmail',
      Condition: { StringEquals: { 'ses:FromAddress': 'no-reply@example.com' } },
    },
  ]);
});

test('neither new function may read the keys, and a sender takes the place of SES', () => {
  const table = (...names) => names.map((name) => `dynamodb:${name}`);
  expect(actionsOf(template, 'email')).toEqual([
    ...table('BatchGetItem', 'DeleteItem', 'GetItem', 'Query', 'Query', 'UpdateItem'),
    'lambda:InvokeFunction',
  ]);
  const withSender = batonTemplate({ email: { ...EMAIL, sender: SENDER } });
  expect(actionsOf(withSender, 'mailer')).toEqual([
    ...table('BatchGetItem', 'GetItem', 'PutItem', 'UpdateItem'),
    'lambda:InvokeFunction',
  ]);
  expect(settingsOf(only(functionsOf(withSender, 'mailer'))).senderArn).toBe(SENDER);
});

test('a message is tried three times, and then an alarm tells the topic', () => {
  const mailer = `<${only(functionsOf(template, 'mailer')).id}>`;
  expect(only(all(template, 'Lambda::EventInvokeConfig'))).toMatchObject({
    FunctionName: mailer,
    MaximumRetryAttempts: 2,
  });
  const alarm = all(template, 'CloudWatch::Alarm').find(({ id }) => id.startsWith('Mail'));
  expect(alarm).toMatchObject({ Threshold: 1, AlarmActions: [ARNS.alarmTopic] });
  expect(alarm.Metrics.flatMap(({ MetricStat }) => MetricStat?.Metric ?? [])).toMatchObject([
    { MetricName: 'AsyncEventsDropped', Dimensions: [{ Value: mailer }] },
    { MetricName: 'UnqueuedMail' },
  ]);
});

test('the logical ids of its routes never change', () => {
  const routes = all(template, 'ApiGatewayV2::Route').filter(({ RouteKey }) =>
    /email|password\//.test(RouteKey),
  );
  expect(routes.map(({ id, AuthorizationType }) => `${id} ${AuthorizationType}`)).toEqual(
    expect.arrayContaining([
      'ApiPOSTauthpasswordforgot9BBD7333 NONE',
      'ApiPOSTauthpasswordresetEF01316B NONE',
      'ApiGETauthemail83C990D4 CUSTOM',
      'ApiPOSTauthemail208653FD CUSTOM',
      'ApiPOSTauthemailverify8B10633C NONE',
    ]),
  );
});

test.each([
  [true, /email must be an object/],
  [{ appUrl: EMAIL.appUrl }, /email needs from/],
  [{ from: EMAIL.from }, /email.appUrl must be .* but it is missing/],
  [{ ...EMAIL, appURL: 'x' }, /Did you mean email.appUrl/],
  [{ ...EMAIL, sender: 'a@example.com' }, /email.sender must be an ARN/],
  ...['Shop', 'a@example.com, b@example.com', 'Shop\r\nBcc: <a@example.com>'].map((from) => [
    { ...EMAIL, from },
    /email.from must be/,
  ]),
  ...['http://example.com', 'https://example.com/#/reset', 'shop://reset', 'https://a:b@example.com'].map(
    (appUrl) => [{ ...EMAIL, appUrl }, /email.appUrl must be an https URL/],
  ),
])('email: %j is refused', (email, message) => {
  expect(() => batonStack({ email })).toThrow(message);
});

test('grantExport lets a role invoke the export function and nothing else', () => {
  const { service, stack } = twoStacks();
  service.grantExport(
    new Role(stack, 'Operator', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') }),
  );
  expect(only(all(Template.fromStack(stack), 'IAM::Policy')).PolicyDocument.Statement).toEqual([
    {
      Effect: 'Allow',
      Action: 'lambda:InvokeFunction',
      Resource: expect.stringMatching(/AuthExportFunction\w+Arn/),
    },
  ]);
});
