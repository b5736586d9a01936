import { beforeEach, describe, expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { s3Error } from '../../tools/local/stand-ins/s3.ts';
import { headerOf } from '../support/events.ts';
import { finalError } from '../support/in-process.ts';
import { useService } from '../support/service-fixture.ts';

const HOUR = 3600;
const service = useService({ accessTokenSeconds: HOUR });

const newToken = async () => (await service.newSession()).access_token;
const kidOf = (token) => headerOf(token).kid;
const copy = () => JSON.parse([...service.bucket.values()][0]);
const copiedKids = () => copy().keys.map(({ kid }) => kid);
const status = (token) => service.authorize('stateless', token);
const coldStatus = async (token) => (await service.newAuthorizer())(token);
const outage = () => s3Error('InternalError', 'An injected fault.', 500);
const throttled = () => json(429, { message: 'Too Many Requests' });
const isPut = ({ operation }) => operation === 'PutObject';
const failing = (matches, reply) =>
  service.intercept((call, proceed) => (matches(call) ? reply() : proceed()));

function forged(token, kid) {
  const header = Buffer.from(JSON.stringify({ ...headerOf(token), kid })).toString('base64url');
  return token.replace(/^[^.]+/, header);
}

async function servicesCalledBy(work) {
  const before = service.calls.length;
  await work();
  return service.calls.slice(before).map((call) => call.service);
}

/** Gives a token of the new key. */
async function revoke() {
  service.advance(1);
  await service.admin('revokeKeys');
  return newToken();
}

let old;
beforeEach(async () => {
  service.advance(2 * HOUR);
  old = await revoke();
  service.advance(1);
});

test('a cold authorizer makes one request, to S3, and a warm one makes none', async () => {
  const authorize = await service.newAuthorizer();
  expect(await servicesCalledBy(async () => expect(await authorize(old)).toBe(200))).toEqual(['s3']);
  expect(await servicesCalledBy(async () => expect(await authorize(old)).toBe(200))).toEqual([]);
});

test('the copy holds what the JWKS route gives, and a repeated publication only renews it', async () => {
  await service.rotateKeys();
  service.advance(60);
  await service.publishKeys();
  const first = copy();
  expect(first.keys).toEqual(await service.jwks());
  expect(first.keys).toHaveLength(2);
  service.advance(1);
  await Promise.all([service.publishKeys(), service.publishKeys()]);
  await service.atCall(1, isPut, async (proceed) => (await proceed()) && outage(), service.publishKeys);
  expect(copy()).toEqual({ ...first, checkedAt: Date.now() });
});

test('a revocation reaches a cold authorizer at once, and a warm one with the first new token', async () => {
  expect(await status(old)).toBe(200);
  const fresh = await revoke();
  expect([await coldStatus(old), await coldStatus(fresh)]).toEqual([401, 200]);
  expect([await status(fresh), await status(old)]).toEqual([200, 401]);
});

describe('when a revocation cannot publish', () => {
  let fresh;
  beforeEach(async () => {
    failing(isPut, outage);
    fresh = await revoke();
    expect(copiedKids()).toEqual([kidOf(old)]);
  });

  test('the new key is found all the same, and the outdated copy does not bring the old one back', async () => {
    const authorize = await service.newAuthorizer();
    expect(await authorize(fresh)).toBe(200);
    for (const seconds of [0, 2, 60, 400]) {
      service.advance(seconds);
      expect([await authorize(old), await authorize(fresh)]).toEqual([401, 200]);
    }
  });

  test('the old key dies five minutes after the secret last held it, however late the copy was read', async () => {
    const authorize = await service.newAuthorizer();
    service.advance((copy().checkedAt + 299_999 - Date.now()) / 1000);
    expect(await authorize(old)).toBe(200);
    service.advance(0.001);
    expect([await authorize(old), await coldStatus(old)]).toEqual([401, 401]);
  });

  test('a copy that has run out admits nobody, even while the JWKS route is down', async () => {
    service.advance(300);
    failing((call) => call.service === 'jwks', throttled);
    expect(await coldStatus(old)).toBe(500);
  });

  test('the next renewal mends the copy', async () => {
    service.intercept();
    await service.publishKeys();
    expect(copiedKids()).toEqual([kidOf(fresh)]);
  });
});

describe('a renewal that races a revocation never puts the revoked key back', () => {
  const steps = [1, 2, 3].flatMap((n) => ['before', 'after'].map((when) => [when, n]));

  test.each(steps)('if the revocation comes %s its call %i', async (when, n) => {
    let fresh;
    const written = [];
    async function meanwhile(proceed) {
      const reply = when === 'after' ? await proceed() : undefined;
      fresh = await revoke();
      service.intercept((_call, next) => next().finally(() => written.push(...copiedKids())));
      return reply ?? proceed().finally(() => written.push(...copiedKids()));
    }
    const { wasReached } = await service.atCall(n, () => true, meanwhile, service.publishKeys);
    expect(wasReached).toBe(true);
    expect(new Set([...written, ...copiedKids()])).toEqual(new Set([kidOf(fresh)]));
  });

  test('if its read of the secret lags', async () => {
    let lagging;
    function remember(proceed) {
      lagging = proceed();
      return lagging;
    }
    await service.atCall(1, () => true, remember, service.publishKeys);
    const fresh = await revoke();
    service.advance(1);
    await service.atCall(
      1,
      () => true,
      () => lagging,
      service.publishKeys,
    );
    expect(copiedKids()).toEqual([kidOf(fresh)]);
  });

  test('nor does the slower of two revocations', async () => {
    let last;
    async function overtake(proceed) {
      last = await revoke();
      return proceed();
    }
    await service.atCall(1, isPut, overtake, revoke);
    expect(copiedKids()).toEqual([kidOf(last)]);
  });

  test('nor does a JWKS route whose own cache is from before it', async () => {
    await service.jwks();
    const fresh = await revoke();
    expect((await service.jwks()).map(({ kid }) => kid)).toEqual([kidOf(old)]);
    const authorize = await service.newAuthorizer();
    expect([await authorize(old), await authorize(fresh)]).toEqual([401, 200]);
  });
});

describe('when Secrets Manager fails just after a revocation that the JWKS route has not seen', () => {
  const ofSecret = (call) => call.service === 'secretsmanager';
  const servedKids = async () => (await service.jwks()).map(({ kid }) => kid);
  const s3IsDownToo = () =>
    service.intercept((call, proceed) => {
      if (ofSecret(call)) return finalError();
      return call.service === 's3' ? outage() : proceed();
    });

  let fresh;
  beforeEach(async () => {
    await service.jwks();
    fresh = await revoke();
    failing(ofSecret, finalError);
  });

  test('the route and a cold authorizer follow the copy, also once it has run out', async () => {
    for (const seconds of [6, 400, 3000]) {
      service.advance(seconds);
      expect(await servedKids()).toEqual([kidOf(fresh)]);
      expect([await coldStatus(old), await coldStatus(fresh)]).toEqual([401, 200]);
    }
  });

  test('the route reads S3 once in 5 s, and keeps what it read if S3 fails too', async () => {
    service.advance(6);
    await service.jwks();
    expect(await servicesCalledBy(service.jwks)).toEqual([]);
    s3IsDownToo();
    service.advance(5);
    expect(await servicesCalledBy(async () => expect(await servedKids()).toEqual([kidOf(fresh)]))).toEqual([
      's3',
    ]);
  });

  test('a warm authorizer does not go back to the revoked key, even if the route does', async () => {
    const authorize = await service.newAuthorizer();
    expect(await authorize(fresh)).toBe(200);
    s3IsDownToo();
    for (const seconds of [400, 400, 2000]) {
      service.advance(seconds);
      expect(await servedKids()).toEqual([kidOf(old)]);
      expect([await authorize(old), await authorize(fresh)]).toEqual([401, 200]);
    }
  });
});

describe('while a flood uses up the JWKS route', () => {
  beforeEach(() => failing((call) => call.service === 'jwks', throttled));

  test('good tokens pass and bad ones are refused, through a revocation too', async () => {
    expect([await coldStatus(old), await coldStatus(forged(old, 'unknown'))]).toEqual([200, 401]);
    const fresh = await revoke();
    expect([await coldStatus(fresh), await coldStatus(old)]).toEqual([200, 401]);
  });

  test('100 unknown key ids in 20 s cost one read of S3 a second, and one of the route in ten', async () => {
    const authorize = await service.newAuthorizer();
    await authorize(old);
    const called = await servicesCalledBy(async () => {
      for (let n = 0; n < 100; n++) {
        expect([await authorize(forged(old, `unknown${n}`)), await authorize(old)]).toEqual([401, 200]);
        service.advance(0.2);
      }
    });
    expect(called.toSorted()).toEqual([...Array(2).fill('jwks'), ...Array(20).fill('s3')]);
  });

  test('and S3 is down too, a warm authorizer rides it out for an hour and a cold one is unavailable', async () => {
    const authorize = await service.newAuthorizer();
    await authorize(old);
    failing((call) => ['s3', 'jwks'].includes(call.service), outage);
    service.advance(HOUR - 2);
    expect([await authorize(old), await coldStatus(old)]).toEqual([200, 500]);
    service.advance(1);
    expect(await authorize(old)).toBe(500);
  });
});

describe('an upgraded stack that has published nothing yet', () => {
  beforeEach(() => service.bucket.clear());

  test.each([
    ['there is no object', () => {}],
    [
      'the role may not read it yet',
      () =>
        failing(
          (call) => call.service === 's3',
          () => s3Error('AccessDenied', '', 403),
        ),
    ],
    [
      'the JWKS route is still the released one',
      () =>
        service.intercept(async (call, proceed) => {
          const reply = await proceed();
          return call.service === 'jwks' ? json(200, { keys: JSON.parse(reply.body).keys }) : reply;
        }),
    ],
  ])('admits its users while %s', async (_when, arrange) => {
    arrange();
    expect([await coldStatus(old), await coldStatus(forged(old, 'unknown'))]).toEqual([200, 401]);
  });

  test('publishes the keys that it already had', async () => {
    const secret = structuredClone(service.secret);
    await service.publishKeys();
    expect([copiedKids(), service.secret]).toEqual([[kidOf(old)], secret]);
  });
});

test.each([
  ['is no JSON', () => '<html>'],
  ['has no keys', (whole) => JSON.stringify({ ...whole, keys: [] })],
  ['has a null for a key', (whole) => JSON.stringify({ ...whole, keys: [null] })],
  ['is dated in the future', (whole) => JSON.stringify({ ...whole, since: 9e15, checkedAt: 9e15 })],
])('a copy that %s is passed over, and then replaced', async (_what, damage) => {
  const [path] = service.bucket.keys();
  service.bucket.set(path, damage(copy()));
  const called = await servicesCalledBy(async () => expect(await coldStatus(old)).toBe(200));
  expect(called).toContain('jwks');
  await service.publishKeys();
  expect(copy().checkedAt).toBe(Date.now());
});

test('each renewal reports for how long the newest key has signed, even if S3 is down', async () => {
  const reported = () => JSON.parse(service.logs.findLast((line) => line.includes('"KeyAge"'))).KeyAge;
  await service.publishKeys();
  expect(reported()).toBe(1);
  service.advance(27 * HOUR);
  failing(isPut, outage);
  await expect(service.publishKeys()).rejects.toThrow(/could not be copied/);
  expect(reported()).toBe(27 * HOUR + 1);
  service.intercept();
  await service.rotateKeys();
  await service.publishKeys();
  expect(reported()).toBe(0);
});
