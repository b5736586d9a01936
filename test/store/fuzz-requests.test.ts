import { randomUUID } from 'node:crypto';
import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import {
  anyText,
  cookiePairs,
  damaged,
  forAll,
  spoiled,
  withField,
  wrongPassword,
} from '../support/arbitraries.ts';
import { outcome } from '../support/email-steps.ts';
import { httpEvent } from '../support/events.ts';
import { loadHandler } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';
import { anything, bodies, expectRefusal, fuzzerOf, malformed } from './fuzz/fuzzer.ts';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const LOGIN_OPTIONS = { transport: 'bearer', device_name: 'Pixel', remember: true };

const service = useService({ clientIpHeader: 'x-forwarded-for' });
const fuzz = fuzzerOf(service);
let owner;
let bearer;
let cookie;
beforeAll(async () => {
  owner = await service.newUser(1);
  [bearer] = owner.sessions;
  const { cookies } = await service.admin('startSession', { userId: owner.userId, transport: 'cookie' });
  cookie = cookies.join().match(/btr1_[\w-]+/)[0];
});

const notReal = (real) => fc.oneof(damaged(real), anyText).filter((text) => !text.includes(real));

/** Something near the owner's refresh token, in each place that one can travel. */
function withoutRefreshToken() {
  const token = notReal(bearer.refresh_token);
  const field = fc.oneof(
    fc.constant('grant_type=refresh_token'),
    anyText.map((text) => `grant_type=${text}`),
    token.map((text) => `refresh_token=${text}`),
    anyText,
  );
  const asForm = (body) => fc.record({ body, headers: fc.constant(FORM) });
  const grant = (refresh_token) => `${new URLSearchParams({ grant_type: 'refresh_token', refresh_token })}`;
  return {
    inBody: fc.record({ body: fc.record({ refresh_token: token }) }),
    inCookies: fc.record({ cookies: cookiePairs(COOKIES.refresh, notReal(cookie)) }),
    inForm: asForm(token.filter(Boolean).map(grant)),
    anyForm: asForm(fc.array(field).map((fields) => fields.join('&'))),
  };
}

test('refresh refuses any body, form or cookie without a real token, at no cost to the table', async () => {
  const { inBody, inCookies, inForm, anyForm } = withoutRefreshToken();
  const calls = await service.tableCallsOf(() =>
    fuzz(
      'POST /auth/refresh',
      {},
      { requests: fc.oneof(inBody, inCookies), expected: '401 invalid_grant', runs: 400 },
      { requests: inForm, expected: '400 invalid_grant', runs: 100 },
      { requests: anyForm, expected: expectRefusal, runs: 100 },
      malformed({ refresh_token: bearer.refresh_token, after_refusal: true }, [
        'refresh_token',
        'after_refusal',
      ]),
      { ...anything({ refresh_token: 'btr1_', scope: 'all' }), runs: 200 },
    ),
  );
  expect(calls.filter(({ input }) => input.Key?.pk.S !== 'service')).toEqual([]);
});

test('logout ends nothing without a real token', () => {
  const [header, payload, signature] = bearer.access_token.split('.');
  const forged = damaged(`${header}.${payload}`)
    .map((signed) => `${signed}.${signature}`)
    .filter((text) => !text.includes(bearer.access_token));
  const { inBody, inCookies, anyForm } = withoutRefreshToken();
  const withForged = fc.oneof(
    fc.record({ token: forged }),
    fc.record({
      headers: fc.record({ authorization: anyText }),
      cookies: cookiePairs(COOKIES.access, forged),
    }),
  );
  const ofAll = (request) => ({ ...request, body: { ...request.body, scope: 'all' } });
  const unproved = fc.oneof(inBody, inCookies, withForged);
  const endsNothing = (reply) => reply.status === 204 || expectRefusal(reply);
  return fuzz(
    'POST /auth/logout',
    {},
    { requests: unproved, expected: '204', runs: 300 },
    { requests: unproved.map(ofAll), expected: '401 invalid_token', runs: 150 },
    { requests: anyForm, expected: endsNothing, runs: 50 },
    malformed({ refresh_token: bearer.refresh_token, scope: 'all' }, ['refresh_token', 'scope']),
    { ...anything({ refresh_token: 'btr1_', scope: 'all' }, endsNothing), runs: 100 },
  );
});

test('login refuses any body without the right password', () => {
  const valid = { username: owner.username, password: PASSWORD, ...LOGIN_OPTIONS };
  return fuzz(
    'POST /auth/login',
    { unlocks: owner.userId },
    malformed(valid, Object.keys(LOGIN_OPTIONS)),
    bodies('401 invalid_credentials', withField(valid, 'password', wrongPassword)),
    anything({ ...valid, password: 'wrong', device_token: 'btd1_' }),
  );
});

test('whatever signup accepts can log in', async () => {
  const valid = { username: 'newcomer', password: PASSWORD, ...LOGIN_OPTIONS };
  const fields = spoiled({ password: PASSWORD, transport: 'bearer' }, [
    'username',
    'password',
    'device_name',
  ]);
  const requests = fc.record({
    body: fields.map((changes) => ({ username: randomUUID(), ...changes })),
    headers: fc.record({ 'user-agent': anyText }),
  });
  let accepted = 0;
  async function expected(signup, request) {
    if (signup.status !== 201) return expectRefusal(signup);
    expect((await service.send('POST /auth/login', request)).body.user_id).toBe(signup.body.user_id);
    accepted++;
  }
  await fuzz(
    'POST /auth/signup',
    { addsAccounts: true },
    malformed(valid, Object.keys(LOGIN_OPTIONS)),
    bodies('400 weak_password', withField(valid, 'password', fc.string({ minLength: 1, maxLength: 11 }))),
    { requests, expected, runs: 40 },
  );
  expect(accepted).toBeGreaterThanOrEqual(5);
});

test('a change of password refuses any body without the current one', () => {
  const valid = { current_password: PASSWORD, new_password: NEW_PASSWORD };
  return fuzz(
    'POST /auth/password',
    { token: bearer.access_token, unlocks: owner.userId, secrets: [NEW_PASSWORD] },
    malformed(valid),
    bodies('401 invalid_credentials', withField(valid, 'current_password', wrongPassword)),
    bodies('400 weak_password', withField(valid, 'new_password', fc.string({ maxLength: 11 }))),
    anything({ ...valid, current_password: 'wrong' }),
  );
});

test("ending a device refuses any id but a session's own", () =>
  fuzz(
    'DELETE /auth/sessions/{id}',
    { token: bearer.access_token },
    { requests: fc.record({ id: notReal(bearer.session_id) }), expected: '404 session_not_found', runs: 60 },
  ));

test("the owner's tokens and password work after all that", async () => {
  const byCookie = await service.send('POST /auth/refresh', { cookies: [`${COOKIES.refresh}=${cookie}`] });
  const replies = [
    byCookie,
    await service.refresh(bearer.refresh_token),
    await service.login(owner.username),
  ];
  expect(replies.map(outcome)).toEqual(['200', '200', '200']);
});

test.each(['login', 'refresh', 'logout'])('%s takes any bytes as a body without a crash', async (name) => {
  const settings = { serviceName: 'test', allowedOrigins: [], apiUrl: 'http://127.0.0.1:1' };
  const handler = await loadHandler(`${name}/handler`, settings);
  await forAll(150, fc.uint8Array({ minLength: 3 }), fc.constantFrom({}, FORM), async (bytes, headers) => {
    const event = httpEvent(`POST /auth/${name}`, { body: Buffer.from(bytes).toString('base64'), headers });
    expect((await handler({ ...event, isBase64Encoded: true })).statusCode).toBe(400);
  });
});
