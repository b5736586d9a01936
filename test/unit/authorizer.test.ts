import { readFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { sessionFrom, signedInWithin } from '../../client/verify.ts';
import { useIssuer } from '../support/issuer.ts';
import { API_KINDS } from './authorizer-events.ts';

const BUNDLE = new URL('../../dist/functions/authorizer/index.mjs', import.meta.url);
const SITE = 'https://app.example.com';

const issuer = useIssuer();
let log;
beforeEach(() => {
  log = vi.spyOn(process.stdout, 'write').mockImplementation(() => true);
});
afterEach(() => vi.restoreAllMocks());

let instances = 0;

/** A cold instance of the built authorizer, behind one kind of API. */
async function guard(kind, changes) {
  const settings = {
    issuer: issuer.url,
    audience: 'baton',
    jwksUrl: `${issuer.url}/.well-known/jwks.json`,
    allowedOrigins: [SITE],
    cookieNames: ['__Host-baton-access'],
    requiredClaims: {},
    cacheSeconds: 0,
    ...changes,
  };
  vi.stubEnv('BATON_SETTINGS', JSON.stringify(settings));
  const { handler } = await import(`${BUNDLE}?instance=${++instances}`);
  const { event, verdict } = API_KINDS[kind];
  return (request = {}) => verdict(handler(event(request)));
}

const bearer = async (claims) => ({ headers: { authorization: `Bearer ${await issuer.sign(claims)}` } });
const cookie = async () => `theme=dark; __Host-baton-access=${await issuer.sign()}`;

test('the bundle is at most 40 KB, and imports nothing', () => {
  const code = readFileSync(BUNDLE);
  expect(code.length).toBeLessThanOrEqual(40_000);
  expect(String(code)).not.toMatch(/\/opt\/|aws-sdk/);
});

describe.each(Object.keys(API_KINDS))('behind %s', (kind) => {
  test('a good token passes unlogged, and sessionFrom gives back nested claims from a flat context', async () => {
    const claims = { roles: ['editor', 'owner'], plan: { seats: 3, trial: false }, claims: 'né' };
    const { status, context } = await (await guard(kind))(await bearer(claims));
    expect(status).toBe(200);
    expect(new Set(Object.values(context).map((value) => typeof value))).toEqual(new Set(['string']));
    expect(sessionFrom(API_KINDS[kind].behind(context))).toEqual({
      userId: 'alice',
      sessionId: 'a'.repeat(32),
      claims,
      expiresAt: Date.now() / 1000 + 300,
    });
    expect(log).not.toHaveBeenCalled();
  });

  test('no token or a bad one is 401, and the log says why without the token', async () => {
    const call = await guard(kind);
    expect((await call()).status).toBe(401);
    expect((await call(await bearer({ aud: 'other' }))).status).toBe(401);
    expect(log.mock.calls.join()).toMatch(/no access token.*aud/s);
    expect(log.mock.calls.join()).not.toContain('eyJ');
  });

  test('with refusalStatus 403, no token or a bad one gets a Deny', async () => {
    const call = await guard(kind, { refusalStatus: 403 });
    const denied = kind === 'appsync' ? 401 : 403;
    expect((await call()).status).toBe(denied);
    expect((await call(await bearer({ aud: 'other' }))).status).toBe(denied);
    expect((await call(await bearer())).status).toBe(200);
  });

  test('a missing claim is refused', async () => {
    const call = await guard(kind, { requiredClaims: { role: 'admin' } });
    // AppSync has only one kind of refusal.
    expect((await call(await bearer({ role: 'user' }))).status).toBe(kind === 'appsync' ? 401 : 403);
    expect((await call(await bearer({ role: 'admin' }))).status).toBe(200);
  });

  test('maxAuthAge admits a remembered token up to the deadline, and not a moment longer', async () => {
    const call = await guard(kind, { maxAuthAge: 60 });
    const request = await bearer({ auth_time: Date.now() / 1000 });
    expect((await call(request)).status).toBe(200);
    issuer.advance(60);
    const last = await call(request);
    expect([last.status, last.ttlOverride ?? 0]).toEqual([200, 0]);
    issuer.advance(0.001);
    expect((await call(request)).status).toBe(401);
    expect((await call(await bearer())).status).toBe(401);
    expect(log.mock.calls.join()).toMatch(/more than 60 seconds old.*no numeric auth_time/s);
  });

  test('no keys is 500', async () => {
    issuer.answer = () => ({ status: 503, body: {} });
    expect((await (await guard(kind))(await bearer())).status).toBe(500);
  });
});

describe.each(['http', 'rest', 'websocket'])('a cookie behind %s', (kind) => {
  test('passes from an allowed origin and is 403 from another', async () => {
    const call = await guard(kind);
    const from = async (origin) => call({ method: 'POST', headers: { cookie: await cookie(), origin } });
    expect((await from(SITE)).status).toBe(200);
    expect((await from('https://example.net')).status).toBe(403);
  });

  test("passes from the API's own origin, beside a staging site's password", async () => {
    const headers = {
      host: 'api.example.com',
      origin: 'https://api.example.com',
      authorization: 'Basic YTpi',
    };
    const call = await guard(kind);
    expect((await call({ method: 'POST', headers: { ...headers, cookie: await cookie() } })).status).toBe(
      200,
    );
  });

  test('is ignored where only headers count', async () => {
    const call = await guard(kind, { cookieNames: [] });
    expect((await call({ headers: { cookie: await cookie() } })).status).toBe(401);
  });
});

test('an old sign-in follows refusalStatus, and a missing claim is judged first', async () => {
  const old = await bearer({ auth_time: Date.now() / 1000 - 61 });
  expect((await (await guard('http', { maxAuthAge: 60, refusalStatus: 403 }))(old)).status).toBe(403);
  const admins = await guard('http', { maxAuthAge: 60, requiredClaims: { role: 'admin' } });
  expect((await admins(old)).status).toBe(403);
});

test('a token in the URL opens a WebSocket and nothing else', async () => {
  const request = { query: { access_token: await issuer.sign() } };
  expect(await (await guard('websocket'))(request)).toMatchObject({
    status: 200,
    resource: expect.stringMatching(/connect$/),
  });
  expect((await (await guard('rest'))(request)).status).toBe(401);
});

test.each([
  ['http', '$default'],
  ['rest', 'prod'],
])('a policy that %s caches covers every route of the stage, however long the path', async (kind, stage) => {
  const call = await guard(kind, { cacheSeconds: 60, cookieNames: [] });
  const { resource } = await call({ ...(await bearer()), path: `/${'a'.repeat(1000)}` });
  expect(resource).toBe(`arn:aws:execute-api:us-east-1:123456789012:abcdef1234/${stage}/*`);
});

test('AppSync takes a bare token, and caches neither a refusal nor past the expiry', async () => {
  const call = await guard('appsync', { cacheSeconds: 120 });
  const request = { headers: { authorization: await issuer.sign() } };
  expect(await call(request)).toMatchObject({ status: 200, ttlOverride: 120 });
  issuer.advance(290);
  expect(await call(request)).toMatchObject({ status: 200, ttlOverride: 10 });
  issuer.advance(15);
  expect(await call(request)).toEqual({ status: 401, ttlOverride: 0 });
});

test.each([
  [{ role: 'admin' }, { role: ['user', 'admin'] }, 200],
  [{ role: 'admin' }, { role: 'not admin' }, 403],
  [{ role: ['admin', 'billing'] }, { role: ['admin'] }, 403],
  [{ scope: 'write read' }, { scope: 'read list write' }, 200],
  [{ scope: 'read' }, { scope: 'read-only' }, 403],
  [{ verified: true }, { verified: 'true' }, 403],
  [{ verified: true, level: 2 }, { verified: true }, 403],
  [{ role: { anyOf: ['owner', 'admin'] } }, { role: 'admin' }, 200],
  [{ role: { anyOf: ['owner', 'admin'] } }, { role: ['user', 'owner'] }, 200],
  [{ role: { anyOf: ['owner', 'admin'] } }, { role: 'owner admin' }, 403],
  [{ role: { anyOf: ['owner', 'admin'] } }, { role: { anyOf: ['owner', 'admin'] } }, 403],
  [{ role: { anyOf: ['owner', 'admin'] } }, {}, 403],
  [{ role: { anyOf: ['owner'] }, plan: 'team' }, { role: 'owner' }, 403],
  [{ tier: { anyOf: [2, 3] } }, { tier: 3 }, 200],
  [{ tier: { anyOf: [2, 3] } }, { tier: '3' }, 403],
  [{ scope: { anyOf: ['all', 'read write'] } }, { scope: 'write list read' }, 200],
  [{ scope: { anyOf: ['all', 'read write'] } }, { scope: 'read' }, 403],
])('requiring %j of %j gives %i', async (requiredClaims, claims, status) => {
  expect((await (await guard('http', { requiredClaims }))(await bearer(claims))).status).toBe(status);
});

test('when the key source stalls, a warm instance goes on and a cold one gives 500', async () => {
  const request = await bearer({ exp: Date.now() / 1000 + 3600 });
  const [warm, cold] = [await guard('http'), await guard('http')];
  await warm(request);
  issuer.advance(300);
  vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'], now: Date.now() });
  issuer.answer = () => new Promise(() => {});
  const verdicts = Promise.all([warm(request), cold(request)]);
  await vi.advanceTimersByTimeAsync(3000);
  expect(await verdicts).toMatchObject([{ status: 200 }, { status: 500 }]);
});

describe('sessionFrom', () => {
  test("reads the native JWT authorizer's claims", () => {
    const claims = { sub: 'alice', sid: 'abc', exp: '1800000000', cv: '0', role: 'admin' };
    expect(sessionFrom({ requestContext: { authorizer: { jwt: { claims } } } })).toEqual({
      userId: 'alice',
      sessionId: 'abc',
      claims: { role: 'admin' },
      expiresAt: 1_800_000_000,
    });
  });

  describe.each([
    ['2.0', (claims) => ({ jwt: { claims } })],
    ['1.0', (claims) => ({ claims, scopes: null })],
  ])('behind the native JWT authorizer, in payload %s', (_version, wrap) => {
    const sessionWith = (claims) =>
      sessionFrom({ requestContext: { authorizer: wrap({ sub: 'alice', sid: 'abc', ...claims }) } });
    const secondsAgo = (seconds) => String(Math.floor(Date.now() / 1000) - seconds);

    test('signedInWithin is true for a recent sign-in, and for nothing else', () => {
      const isRecent = (auth_time) => signedInWithin(sessionWith({ auth_time }), 300);
      expect([0, 299].map(secondsAgo).map(isRecent)).toEqual([true, true]);
      const others = [secondsAgo(301), secondsAgo(-60), `${secondsAgo(0)}000`, `[${secondsAgo(0)}]`];
      expect([...others, '0', '', 'true', undefined].filter(isRecent)).toEqual([]);
    });

    test.each([
      [
        { auth_time: '1800000000', amr: '[pwd otp mfa]' },
        { auth_time: 1_800_000_000, amr: ['pwd', 'otp', 'mfa'] },
      ],
      [
        { auth_time: '0', amr: '[]' },
        { auth_time: 0, amr: [] },
      ],
    ])('%j gets its types back', (given, claims) => {
      expect(sessionWith(given).claims).toEqual(claims);
    });

    test("a user's own claims stay text", () => {
      const own = { tenant: '42', roles: '[admin]', amr: 'mine', auth_time: 'noon' };
      expect(sessionWith(own).claims).toEqual(own);
    });
  });

  test.each([{}, { requestContext: { authorizer: null } }, { identity: null }])(
    'throws on the unguarded event %j',
    (event) => expect(() => sessionFrom(event)).toThrow(/Guard this route/),
  );
});

test('a refusal and a failure each write one JSON line whose fields can be queried', async () => {
  const call = await guard('http', { refusalStatus: 403 });
  await call();
  issuer.answer = () => ({ status: 503, body: {} });
  expect((await call(await bearer())).status).toBe(500);
  const timestamp = new Date().toISOString();
  expect(log.mock.calls.map(([line]) => JSON.parse(line))).toMatchObject([
    {
      timestamp,
      level: 'INFO',
      event: 'request_refused',
      status: 401,
      reason: expect.stringContaining('no access token'),
    },
    {
      timestamp,
      level: 'ERROR',
      event: 'request_failed',
      error: expect.stringContaining('could not be fetched'),
    },
  ]);
});
