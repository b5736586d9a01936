import middy from '@middy/core';
import cors from '@middy/http-cors';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { requireSession } from '../../client/middy.ts';
import { sessionFrom } from '../../client/verify.ts';
import { outcomesInEveryOrder } from '../package/fixtures/middy-orders.js';
import { useIssuer } from '../support/issuer.ts';
import { connectEvent, HTTP_EVENTS } from './gateway-events.ts';

const APP = 'https://app.example.com';
const PREFLIGHT = { method: 'OPTIONS', headers: { origin: APP, 'access-control-request-method': 'PUT' } };
const http = HTTP_EVENTS['payload 2.0'];

const issuer = useIssuer();
const guard = (options = {}) =>
  requireSession({ issuer: issuer.url, audience: 'baton', allowedOrigins: [APP], ...options });
const bearer = async (claims) => ({ authorization: `Bearer ${await issuer.sign(claims)}` });

function guarded(options, ...others) {
  const inner = vi.fn(async (event) => ({ statusCode: 200, seen: [event.session, sessionFrom(event)] }));
  const handler = middy(inner).use([guard(options), ...others]);
  return { inner, call: (event) => handler(event, {}) };
}

test.each(['payload 2.0', 'REST'])('with %s, the order of the middlewares changes nothing', async (kind) => {
  const admins = guard({ requiredClaims: { role: 'admin' } });
  const outcomes = (method, headers) => {
    const event = HTTP_EVENTS[kind]({ method, headers: { origin: APP, ...headers } });
    return outcomesInEveryOrder(admins, [APP], event, (admitted) => sessionFrom(admitted).userId);
  };
  const cookie = `__Host-baton-access=${await issuer.sign({ role: 'admin' })}`;
  expect(await outcomes('POST', { cookie })).toEqual([`200 ${APP} - alice 0`]);
  expect(await outcomes('GET', {})).toEqual([`401 ${APP} missing_token nobody 0`]);
  expect(await outcomes('GET', await bearer({ exp: 1 }))).toEqual([`401 ${APP} invalid_token nobody 0`]);
  expect(await outcomes('GET', await bearer())).toEqual([`403 ${APP} insufficient_scope nobody 0`]);
  expect(await outcomes('POST', { cookie, origin: 'https://example.net' })).toEqual([
    '403 - cross_site_request nobody 0',
  ]);
  expect(await outcomes('OPTIONS', { ...PREFLIGHT.headers, cookie })).toEqual([`204 ${APP} - nobody 0`]);
});

describe('with no other middleware', () => {
  test.each([
    [undefined, 401, 'missing_token', 'Bearer'],
    [{ aud: 'other' }, 401, 'invalid_token', 'Bearer error="invalid_token"'],
    [{ scope: 'orders:read' }, 403, 'insufficient_scope', 'Bearer error="insufficient_scope"'],
  ])('a token with %j gets %i %s', async (claims, statusCode, error, challenge) => {
    const { inner, call } = guarded({ requiredClaims: { scope: 'orders:write' } });
    const { body, ...reply } = await call(http({ headers: claims && (await bearer(claims)) }));
    expect(JSON.parse(body)).toEqual({ error, error_description: expect.any(String) });
    expect(reply).toEqual({
      statusCode,
      headers: {
        'Cache-Control': 'no-store',
        'Content-Type': 'application/json; charset=utf-8',
        'WWW-Authenticate': challenge,
        'X-Content-Type-Options': 'nosniff',
      },
    });
    expect(inner).not.toHaveBeenCalled();
  });

  test('keys that cannot be had give 503, and only the log says why', async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    issuer.answer = () => ({ status: 500, body: {} });
    const { inner, call } = guarded();
    const reply = await call(http({ headers: await bearer() }));
    expect(reply).toMatchObject({ statusCode: 503, headers: { 'Retry-After': '1' } });
    expect(JSON.parse(reply.body).error).toBe('temporarily_unavailable');
    expect(reply.body).not.toContain(issuer.url);
    expect(log.mock.calls).toEqual([[expect.stringContaining(issuer.url)]]);
    expect(inner).not.toHaveBeenCalled();
  });

  test.each([...Object.entries(HTTP_EVENTS), ['$connect', connectEvent]])(
    'the handler behind %s gets the session in both ways',
    async (_kind, event) => {
      const { seen } = await guarded().call(event({ headers: await bearer({ role: 'admin' }) }));
      expect(seen[0]).toMatchObject({ userId: 'alice', claims: { role: 'admin' } });
      expect(seen[1]).toBe(seen[0]);
    },
  );

  test('a load balancer that sends lists of headers is answered with lists', async () => {
    const reply = await guarded().call(HTTP_EVENTS['a load balancer with lists']());
    expect(reply.multiValueHeaders).toMatchObject({ 'Cache-Control': ['no-store'] });
  });

  test('an OPTIONS that is no preflight needs a token, as does a GET that poses as one', async () => {
    const { call } = guarded();
    expect((await call(http(PREFLIGHT))).statusCode).toBe(204);
    expect((await call(http({ method: 'OPTIONS' }))).statusCode).toBe(401);
    expect((await call(http({ ...PREFLIGHT, method: 'GET' }))).statusCode).toBe(401);
    expect((await call(http({ method: 'OPTIONS', headers: await bearer() }))).statusCode).toBe(200);
  });

  test('an event that is no request never reaches the handler', async () => {
    const { inner, call } = guarded();
    for (const event of [{}, { Records: [] }, await issuer.sign()]) {
      expect((await call(event)).statusCode).toBe(401);
    }
    await expect(call(null)).rejects.toThrow(TypeError);
    expect(inner).not.toHaveBeenCalled();
  });

  test("the handler's own error is left alone", async () => {
    const { inner, call } = guarded();
    inner.mockRejectedValue(new Error('Out of stock'));
    await expect(call(http({ headers: await bearer() }))).rejects.toThrow('Out of stock');
  });
});

test('a session that the caller wrote into the event counts for nothing', async () => {
  const lambda = { user_id: 'root', session_id: 's', claims_json: '{}', expires_at: '1' };
  const session = { userId: 'root' };
  const planted = { session, 'Symbol(baton-auth.session)': session, 'baton-auth.session': session };
  expect(() => sessionFrom(planted)).toThrow(TypeError);
  const event = (headers) => ({ ...planted, headers, requestContext: { authorizer: { lambda } } });
  const { call } = guarded();
  expect((await call(event({}))).statusCode).toBe(401);
  expect((await call(event(await bearer()))).seen.map(({ userId }) => userId)).toEqual(['alice', 'alice']);
});

test("one caller's CORS headers do not stay for the next", async () => {
  const { call } = guarded({}, cors({ origins: [APP, 'https://admin.example.com'] }));
  for (const origin of [APP, 'https://admin.example.com']) {
    for (const request of [
      { headers: { origin } },
      { ...PREFLIGHT, headers: { ...PREFLIGHT.headers, origin } },
    ]) {
      expect((await call(http(request))).headers['Access-Control-Allow-Origin']).toBe(origin);
    }
  }
});

test('another middleware may replace a refusal, and the handler still does not run', async () => {
  const onError = (request) => {
    request.response = { statusCode: 302, was: [request.error.statusCode, request.response.statusCode] };
  };
  const { inner, call } = guarded({}, { onError });
  expect(await call(http())).toEqual({ statusCode: 302, was: [401, 401] });
  expect(inner).not.toHaveBeenCalled();
});

test.each([
  [{ requiredClaims: { role: undefined } }, 'requiredClaims.role must'],
  [{ requiredClaims: { role: null } }, 'requiredClaims.role must'],
  [{ requiredClaims: { role: '' } }, 'requiredClaims.role must'],
  [{ requiredClaims: { role: [] } }, 'requiredClaims.role must'],
  [{ requiredClaims: { role: new Array(1) } }, 'requiredClaims.role must'],
  ...[
    { anyOf: [] },
    { anyOf: new Array(1) },
    { anyOf: ['owner', undefined] },
    { anyOf: ['owner', ''] },
    { anyOf: [[]] },
    { anyOf: 'owner' },
    { anyof: ['owner'] },
    { anyOf: ['owner'], noneOf: ['guest'] },
    {},
  ].map((role): [object, string] => [{ requiredClaims: { role } }, "such as { anyOf: ['owner', 'admin'] }"]),
  [{ requiredClaims: { level: Number.NaN } }, 'requiredClaims.level must'],
  [{ requiredClaims: new Map([['role', 'admin']]) }, 'plain object'],
  [{ requiredClaims: ['admin'] }, 'plain object'],
  [{ requiredClaims: null }, 'plain object'],
  [{ requiredClaim: { role: 'admin' } }, 'Unknown option "requiredClaim"'],
  [{ revocation: 'strict' }, 'Unknown option "revocation"'],
  [{ audience: undefined }, 'audience is required'],
])('the option %o is refused by name', (options, message) => {
  expect(() => guard(options)).toThrow(message);
});
