import { expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService({
  authenticatorArn: 'arn:aws:lambda:eu-west-1:000000000000:function:directory',
  eventBusArn: 'arn:aws:events:ap-south-1:000000000000:event-bus/security',
});

test('an authenticator and an event bus are each called in their own region', async () => {
  service.intercept((call, proceed) =>
    call.service === 'lambda' ? json(200, { userId: 'crm:ada' }) : proceed(),
  );
  expect((await service.login('ada')).status).toBe(200);
  expect(Object.fromEntries(service.calls.map((call) => [call.service, call.region]))).toEqual({
    lambda: 'eu-west-1',
    AWSEvents: 'ap-south-1',
    dynamodb: 'us-east-1',
    secretsmanager: 'us-east-1',
  });
});
