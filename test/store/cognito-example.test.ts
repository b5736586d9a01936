import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { stripTypeScriptTypes } from 'node:module';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { awsError } from '../../tools/local/stand-ins/service.ts';
import { payloadOf } from '../support/events.ts';
import { useService } from '../support/service-fixture.ts';

const ROOT = join(import.meta.dirname, '../..');
const service = useService({ authenticatorArn: 'arn:aws:lambda:us-east-1:000000000000:function:directory' });
let handler;

beforeAll(async () => {
  const [, code] = /```ts\n(.*?)```/s.exec(
    readFileSync(join(ROOT, 'docs/guides/migrate-at-login.md'), 'utf8'),
  );
  const folder = join(ROOT, 'node_modules/.cache/baton');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'ask-cognito.mjs'), stripTypeScriptTypes(code));
  vi.stubEnv('USER_POOL_ID', 'us-east-1_Example');
  vi.stubEnv('CLIENT_ID', 'client');
  ({ handler } = await import(join(folder, 'ask-cognito.mjs')));
});

function cognitoAnswers(reply) {
  service.intercept(async (call, proceed) => {
    if (call.service === 'lambda') return json(200, await handler(call.input));
    return call.operation === 'AdminInitiateAuth' ? reply : proceed();
  });
}

test("the manual's authenticator migrates a user with their id, address and groups", async () => {
  const user = { sub: 'a1b2', email: 'Ann@example.com', email_verified: true, 'cognito:groups': ['staff'] };
  const IdToken = `e30.${Buffer.from(JSON.stringify(user)).toString('base64url')}.x`;
  cognitoAnswers(json(200, { AuthenticationResult: { IdToken } }));
  await service.login('Ann');
  expect(service.calls.find(({ operation }) => operation === 'AdminInitiateAuth').input).toMatchObject({
    AuthFlow: 'ADMIN_USER_PASSWORD_AUTH',
    AuthParameters: { USERNAME: 'Ann' },
  });
  cognitoAnswers(awsError('ResourceNotFoundException', 'The pool is gone.'));
  const { body } = await service.login('ann@example.com');
  expect(payloadOf(body.access_token)).toMatchObject({ sub: 'a1b2', groups: ['staff'] });
});

test.each([
  ['a wrong password', awsError('NotAuthorizedException', 'No.'), 401],
  ['an unknown user', awsError('UserNotFoundException', 'No.'), 401],
  ['a second factor', json(200, { ChallengeName: 'SOFTWARE_TOKEN_MFA', Session: 'x' }), 401],
  ['a throttle', awsError('TooManyRequestsException', 'Slow down.'), 503],
])('it makes no account after %s', async (_name, reply, status) => {
  cognitoAnswers(reply);
  expect((await service.login('bea')).status).toBe(status);
  expect(await service.admin('findUser', { username: 'bea' })).toEqual({ user: null });
});
