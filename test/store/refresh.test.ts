import { describe, expect, test } from 'vitest';
import { payloadOf } from '../support/events.ts';
import { finalError, serverError } from '../support/in-process.ts';
import { isWrite, useService } from '../support/service-fixture.ts';

const DAY = 86_400;
const KEY = 'a-retry-key-of-some-length';
const service = useService();

const rotate = async (token, key) => (await service.refresh(token, key)).body.refresh_token;
const refreshCookieOf = ({ cookies }) => cookies.find((each) => each.includes('refresh='))?.split(';')[0];
const refreshByCookie = (...cookies) => service.send('POST /auth/refresh', { cookies });
const applyThen = (error) => async (proceed) => (await proceed()) && error();

describe('the parent token', () => {
  test('gets the same successor until the grace ends, and is theft from then on', async () => {
    const { refresh_token: r0 } = await service.newSession();
    const r1 = await rotate(r0);
    service.advance(9.999);
    expect(await rotate(r0)).toBe(r1);
    service.advance(0.001);
    expect(await service.fateOf(r0)).toBe('token_reuse');
    expect(await service.fateOf(r1)).toBe('token_reuse');
  });

  test('gets the same successor with its retry key after 5 s, 90 s and a day', async () => {
    const { refresh_token: r0 } = await service.newSession();
    const r1 = await rotate(r0, KEY);
    for (const wait of [5, 90, DAY]) {
      service.advance(wait);
      expect(await rotate(r0, KEY)).toBe(r1);
    }
    expect(await service.fateOf(r1)).toBe('ok');
  });

  test.each([
    ['another key', KEY, 'the-key-of-somebody-else'],
    ['no key', KEY, undefined],
    ['a key, when it was spent with none', undefined, KEY],
  ])('is theft after the grace with %s', async (_name, spentWith, replayedWith) => {
    const { refresh_token: r0 } = await service.newSession();
    await rotate(r0, spentWith);
    service.advance(11);
    expect(await service.fateOf(r0, replayedWith)).toBe('token_reuse');
  });

  test('gains nothing from the key of the rotation before', async () => {
    const r1 = await rotate((await service.newSession()).refresh_token, KEY);
    await rotate(r1);
    service.advance(11);
    expect(await service.fateOf(r1, KEY)).toBe('token_reuse');
  });
});

test('an older token is theft inside the grace and with its key, and ends no other session', async () => {
  const { sessions, userId } = await service.newUser(2);
  const r0 = sessions[0].refresh_token;
  await rotate(await rotate(r0, KEY), KEY);
  expect(await service.fateOf(r0, KEY)).toBe('token_reuse');
  expect(await service.fateOf(r0, KEY)).toBe('token_reuse');
  expect(await service.fateOf(sessions[1].refresh_token)).toBe('ok');
  expect(service.auditOf('token_reuse').filter((line) => line.userId === userId)).toHaveLength(1);
});

describe('a cookie', () => {
  test('is held for three times the grace after a rotation', async () => {
    const r1 = refreshCookieOf(
      await refreshByCookie(refreshCookieOf(await service.newSession({ transport: 'cookie' }))),
    );
    service.advance(29.999);
    const held = await refreshByCookie(r1);
    expect(held.status).toBe(200);
    expect(held.cookies).toEqual([
      expect.stringMatching(/^__Host-baton-access=ey/),
      expect.stringMatching(/^__Host-baton-label=/),
    ]);
    service.advance(0.001);
    const r2 = refreshCookieOf(await refreshByCookie(r1));
    expect(r2).toMatch(/btr1_/);
    expect(r2).not.toBe(r1);
  });

  test.each([0, 1])('that is stale, at place %i beside the current one, is no theft', async (place) => {
    const r0 = refreshCookieOf(await service.newSession({ transport: 'cookie' }));
    const r1 = refreshCookieOf(await refreshByCookie(r0));
    service.advance(60);
    const reply = await refreshByCookie(...[r1].toSpliced(place, 0, r0));
    expect(reply.status).toBe(200);
  });

  test('that is replayed is theft also beside one of an ended session', async () => {
    const ended = refreshCookieOf(await service.newSession({ transport: 'cookie' }));
    await service.send('POST /auth/logout', { cookies: [ended] });
    const r0 = refreshCookieOf(await service.newSession({ transport: 'cookie' }));
    await refreshByCookie(r0);
    service.advance(60);
    expect((await refreshByCookie(ended, r0)).body.reason).toBe('token_reuse');
  });

  test('that is replayed is theft also beside a good one of another session', async () => {
    const r0 = refreshCookieOf(await service.newSession({ transport: 'cookie' }));
    const r1 = refreshCookieOf(await refreshByCookie(r0));
    service.advance(60);
    const own = refreshCookieOf(await service.newSession({ transport: 'cookie' }));
    expect((await refreshByCookie(r0, own)).status).toBe(200);
    expect((await refreshByCookie(r1)).body.reason).toBe('token_reuse');
  });

  test('of the newer session wins', async () => {
    const older = await service.newSession({ transport: 'cookie' });
    service.advance(1);
    const newer = await service.newSession({ transport: 'cookie' });
    const reply = await refreshByCookie(refreshCookieOf(older), refreshCookieOf(newer));
    expect(reply.body.session_id).toBe(newer.session_id);
  });
});

test('a token by the wrong transport is unknown and has no effect, current or spent', async () => {
  const { refresh_token: r0 } = await service.newSession();
  const r1 = await rotate(r0);
  const cookie = refreshCookieOf(await service.newSession({ transport: 'hybrid' }));
  service.advance(60);
  const before = await service.items();
  for (const token of [r0, r1]) {
    expect((await refreshByCookie(`__Host-baton-refresh=${token}`)).body.reason).toBe('unknown');
    await service.send('POST /auth/logout', { cookies: [`__Host-baton-refresh=${token}`] });
  }
  expect(await service.fateOf(cookie.split('=')[1])).toBe('unknown');
  await service.send('POST /auth/logout', { body: { refresh_token: cookie.split('=')[1] } });
  expect(await service.items()).toEqual(before);
});

test('a damaged token costs no table call', async () => {
  const { refresh_token } = await service.newSession();
  const damaged =
    refresh_token.slice(0, 60) + (refresh_token[60] === 'A' ? 'B' : 'A') + refresh_token.slice(61);
  const calls = await service.tableCallsOf(async () => expect(await service.fateOf(damaged)).toBe('unknown'));
  expect(calls).toEqual([]);
  expect(await service.fateOf(` ${refresh_token}\n`)).toBe('ok');
});

describe('expiry, while TTL has deleted nothing', () => {
  test('comes after 30 idle days, and the session is no longer listed', async () => {
    const { refresh_token: r0, user_id: userId } = await service.newSession();
    service.advance(30 * DAY - 0.001);
    const r1 = await rotate(r0, KEY);
    service.advance(30 * DAY);
    expect(await service.fateOf(r1)).toBe('expired');
    expect(await service.fateOf(r0, KEY)).toBe('expired');
    expect(await service.admin('listSessions', { userId })).toEqual({ sessions: [] });
  });

  test('comes after 90 days however busy the session is, and no access token outlives it', async () => {
    const endsAt = Math.floor(Date.now() / 1000) + 90 * DAY;
    let { refresh_token } = await service.newSession();
    for (const wait of [29 * DAY, 29 * DAY, 29 * DAY]) {
      service.advance(wait);
      refresh_token = await rotate(refresh_token);
    }
    service.advance(3 * DAY - 100);
    const { body } = await service.refresh(refresh_token);
    expect(body.expires_in).toBe(100);
    expect(payloadOf(body.access_token).exp).toBe(endsAt);
    service.advance(100);
    expect(await service.fateOf(body.refresh_token)).toBe('expired');
  });
});

describe('a write that is applied and then fails', () => {
  test('is a 503 that a retry with the key recovers from', async () => {
    const { refresh_token: r0 } = await service.newSession();
    const { result } = await service.atCall(1, isWrite, applyThen(finalError), () => service.fateOf(r0, KEY));
    expect(result).toBe('temporarily_unavailable');
    service.advance(DAY);
    expect(await service.fateOf(await rotate(r0, KEY))).toBe('ok');
  });

  test('is no theft when the client has moved on before the SDK retries', async () => {
    const { refresh_token: r0 } = await service.newSession();
    let r2;
    const overtake = async (proceed) => {
      await proceed();
      r2 = await rotate(await rotate(r0, KEY));
      return serverError();
    };
    const { result } = await service.atCall(1, isWrite, overtake, () => service.fateOf(r0, KEY));
    expect(result).toBe('temporarily_unavailable');
    expect(await service.fateOf(r2)).toBe('ok');
  });

  test('still reports the theft that it recorded', async () => {
    const { refresh_token: r0, user_id } = await service.newSession();
    await rotate(await rotate(r0));
    await service.atCall(2, isWrite, applyThen(serverError), () => service.fateOf(r0));
    expect(service.auditOf('token_reuse').filter(({ userId }) => userId === user_id)).toHaveLength(1);
  });
});

test('a refresh that ran out of time makes no further call when it wakes', async () => {
  const { refresh_token: r0 } = await service.newSession();
  const stalled = Promise.withResolvers();
  const context = { getRemainingTimeInMillis: () => 1800 };
  const { result } = await service.atCall(
    1,
    isWrite,
    (proceed) => stalled.promise.then(proceed),
    () => service.send('POST /auth/refresh', { body: { refresh_token: r0 }, context }),
  );
  expect(result.status).toBe(503);
  const r2 = await rotate(await rotate(r0));
  stalled.resolve();
  const r3 = await rotate(r2);
  expect(await service.fateOf(await rotate(r3))).toBe('ok');
});

test('an item from a later release is an outage, not a refusal', async () => {
  const { refresh_token, session_id } = await service.newSession();
  const item = (await service.items()).find(({ sk }) => sk === `session#${session_id}`);
  await service.putItem({ ...item, v: 2 });
  expect(await service.fateOf(refresh_token)).toBe('temporarily_unavailable');
});

describe('with no grace', () => {
  test("the SDK's retry of an applied write is no theft, and any other repeat is", async () => {
    await service.deploy({ graceSeconds: 0 });
    const { refresh_token: r0 } = await service.newSession();
    const { result: r1 } = await service.atCall(1, isWrite, applyThen(serverError), () => rotate(r0));
    expect(await service.fateOf(r1)).toBe('ok');
    service.advance(-1);
    expect(await service.fateOf(r1)).toBe('token_reuse');
  });
});
