import { Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { expect, test } from 'vitest';
import { SessionAuthorizer, SessionService } from '../../infra/index.ts';
import { KINDS } from './apis.ts';
import { ARNS, all, DOMAIN, newApp, only, settingsOf, statementsOf } from './support.ts';

const HOME = { account: '111111111111', region: 'eu-west-1' };
const stackIn = (app, id, moved) =>
  new Stack(app, id, { env: { ...HOME, ...moved }, crossRegionReferences: true });
const issuer = 'https://auth.example.com';

test.each(
  Object.keys(KINDS).flatMap((kind) => [
    [kind, { region: 'us-east-1' }],
    [kind, { account: '222222222222' }],
  ]),
)('an authorizer is refused for a %s in %j, and synth says where to make one', (kind, moved) => {
  const app = newApp();
  const authorizer = new SessionAuthorizer(stackIn(app, 'Home'), 'Guard', { issuer });
  expect(() => KINDS[kind](stackIn(app, 'Away', moved), 'Api', authorizer)).toThrow(
    /own account and region. Make .* in Away/,
  );
});

test('an authorizer in another region than its service reads the JWKS route, with no permission', () => {
  const app = newApp();
  const service = new SessionService(stackIn(app, 'Home'), 'Auth');
  const away = stackIn(app, 'Away', { region: 'us-east-1' });
  KINDS.httpApi(away, 'Api', new SessionAuthorizer(away, 'Guard', { service }));
  const template = Template.fromStack(away);
  const handler = only(all(template, 'Lambda::Function').filter(({ id }) => id.startsWith('Guard')));
  expect([settingsOf(handler).keyCopy, statementsOf(template, handler)]).toEqual([undefined, []]);
});

test.each([
  ['alarmTopic', (stack) => ({ alarmTopic: Topic.fromTopicArn(stack, 'Topic', ARNS.alarmTopic) })],
  [
    'domain.certificate',
    (stack) => ({
      domain: { ...DOMAIN, certificate: Certificate.fromCertificateArn(stack, 'Tls', DOMAIN.certificate) },
    }),
  ],
])('%s from another region is refused, and from the same one is taken', (name, propsIn) => {
  const serviceIn = (stack) => new SessionService(stack, 'Auth', propsIn(stack));
  expect(() => serviceIn(stackIn(newApp(), 'Away', { region: 'us-east-1' }))).toThrow(
    `${name} is in eu-west-1, and the service is in us-east-1. Give one in us-east-1.`,
  );
  expect(serviceIn(stackIn(newApp(), 'Home'))).toBeInstanceOf(SessionService);
});
