import { expect, test } from 'vitest';
import { useService } from '../support/service-fixture.ts';

const service = useService();
const NULLS = { body: null, headers: null, cookies: null, pathParameters: null, queryStringParameters: null };

test.each([
  'POST /auth/login',
  'POST /auth/signup',
  'POST /auth/refresh',
  'POST /auth/logout',
  'GET /auth/cookies',
])('an event for %s with null for what it lacks is answered as one without those fields', async (route) => {
  const plain = await service.send(route);
  expect(plain.status).toBeLessThan(500);
  expect(await service.send(route, { fields: NULLS })).toEqual(plain);
});

test('and so is one behind the authorizer', async () => {
  const { access_token: token } = await service.newSession();
  const fields = { body: null, cookies: null };
  expect((await service.send('GET /auth/sessions', { token, fields })).status).toBe(200);
  expect((await service.send('POST /auth/password', { token, fields })).body.error).toBe('invalid_request');
});
