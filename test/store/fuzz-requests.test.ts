import { randomUUID } from 'node:crypto';
import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { anyJson, anyText, cookiePairs, damaged, forAll, spoiled } from '../support/arbitraries.ts';
import { httpEvent } from '../support/events.ts';
import { loadHandler } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

const service = useService({ clientIpHeader: 'x-forwarded-for' });
let owner;
let bearer;
let cookie;
beforeAll(async () => {
  owner = await service.newUser(1);
  [bearer] = owner.sessions;
  const { cookies } = await service.admin('startSession', { userId: owner.userId, transport: 'cookie' });
  cookie = cookies.join().match(/btr1_[\w-]+/)[0];
});

/** Each request comes from a new address, so that the limits on guessing hide nothing. */
const newIp = () => `2001:db8:${randomUUID().slice(9, 18).replace('-', ':')}::1`;

const anyHeaders = fc.record(
  Object.fromEntries(
    ['user-agent', 'content-type', 'idempotency-key', 'x-forwarded-for', 'origin', 'sec-fetch-site'].map(
      (name) => [name, fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, anyText)],
    ),
  ),
);

const anyBody = (valid) =>
  fc.oneof(
    { weight: 4, arbitrary: spoiled(valid).map((body) => JSON.stringify(body)) },
    damaged(JSON.stringify(valid)),
    { weight: 2, arbitrary: anyJson.map((value) => JSON.stringify(value)) },
    anyText,
  );

function expectRefusal({ status, body, cookies }) {
  expect([400, 401, 403, 404, 413]).toContain(status);
  expect(body).toMatchObject({ error: expect.any(String), error_description: expect.any(String) });
  expect(JSON.stringify([body, cookies])).not.toMatch(/btr1_[\w-]{92}|eyJ[\w-]{20}/);
}

const ownersSessions = () => service.admin('listSessions', { userId: owner.userId });

/** No request may add, rotate or end a session of the owner. */
async function sendAll(runs, route, requests, check = expectRefusal) {
  service.advance(1);
  const before = await ownersSessions();
  await forAll(runs, requests, async (request) =>
    check(await service.send(route, { ...request, ip: newIp() })),
  );
  expect(await ownersSessions()).toEqual(before);
}

/** Requests with something near the owner's refresh token, in each place that one can travel. */
function withoutRefreshToken() {
  const notReal = (real) => fc.oneof(damaged(real), anyText).filter((text) => !text.includes(real));
  const token = notReal(bearer.refresh_token);
  const field = fc.oneof(
    fc.constant('grant_type=refresh_token'),
    anyText.map((text) => `grant_type=${text}`),
    token.map((text) => `refresh_token=${text}`),
    anyText,
  );
  return fc.oneof(
    fc.record({ body: fc.record({ refresh_token: token }) }),
    fc.record({ cookies: cookiePairs(COOKIES.refresh, notReal(cookie)) }),
    fc.record({ body: fc.array(field).map((fields) => fields.join('&')), headers: fc.constant(FORM) }),
    fc.record({ body: anyBody({ refresh_token: 'btr1_', scope: 'all' }), headers: anyHeaders }),
  );
}

test('refresh refuses any body, form or cookie without a real token, at no cost to the table', async () => {
  const calls = await service.tableCallsOf(() => sendAll(800, 'POST /auth/refresh', withoutRefreshToken()));
  // These are this test's own two listings.
  expect(
    calls.filter(({ input }) => input.Key?.pk.S !== 'service').map(({ operation }) => operation),
  ).toEqual(['Query', 'Query']);
});

test('logout ends nothing without a real token', () => {
  const [header, payload, signature] = bearer.access_token.split('.');
  const forged = damaged(`${header}.${payload}`)
    .map((signed) => `${signed}.${signature}`)
    .filter((text) => !text.includes(bearer.access_token));
  const requests = fc.oneof(
    withoutRefreshToken(),
    fc.record({ token: forged }),
    fc.record({
      headers: fc.record({ authorization: anyText }),
      cookies: cookiePairs(COOKIES.access, forged),
    }),
  );
  return sendAll(600, 'POST /auth/logout', requests, (reply) => reply.status === 204 || expectRefusal(reply));
});

test('login refuses any body without the right password', () => {
  const body = anyBody({
    username: owner.username,
    password: 'wrong',
    transport: 'bearer',
    device_name: 'Pixel',
    device_token: 'btd1_',
    remember: true,
  });
  return sendAll(60, 'POST /auth/login', fc.record({ body, headers: anyHeaders }));
});

test('whatever signup accepts can log in', async () => {
  const fields = spoiled({ password: PASSWORD, transport: 'bearer' }, [
    'username',
    'password',
    'device_name',
  ]);
  let accepted = 0;
  await forAll(40, fields, anyText, async (changes, userAgent) => {
    const body = { username: randomUUID(), ...changes };
    const request = { body, headers: { 'user-agent': userAgent }, ip: newIp() };
    const signup = await service.send('POST /auth/signup', request);
    if (signup.status === 409) return;
    if (signup.status !== 201) return expectRefusal(signup);
    expect((await service.send('POST /auth/login', request)).body.user_id).toBe(signup.body.user_id);
    accepted++;
  });
  expect(accepted).toBeGreaterThanOrEqual(5);
});

test('a change of password refuses any body without the current one', () => {
  const body = anyBody({ current_password: 'wrong', new_password: NEW_PASSWORD });
  return sendAll(60, 'POST /auth/password', fc.record({ body, token: fc.constant(bearer.access_token) }));
});

test("ending a device refuses any id but a session's own", () => {
  const id = fc.oneof(damaged(bearer.session_id), anyText);
  return sendAll(
    60,
    'DELETE /auth/sessions/{id}',
    fc.record({ id, token: fc.constant(bearer.access_token) }),
  );
});

test.each(['login', 'refresh', 'logout'])('%s takes any bytes as a body without a crash', async (name) => {
  const settings = { serviceName: 'test', allowedOrigins: [], apiUrl: 'http://127.0.0.1:1' };
  const handler = await loadHandler(`${name}/handler`, settings);
  await forAll(150, fc.uint8Array({ minLength: 3 }), fc.constantFrom({}, FORM), async (bytes, headers) => {
    const event = httpEvent(`POST /auth/${name}`, { body: Buffer.from(bytes).toString('base64'), headers });
    expect((await handler({ ...event, isBase64Encoded: true })).statusCode).toBe(400);
  });
});
