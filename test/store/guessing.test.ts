import { createHash } from 'node:crypto';
import { beforeEach, describe, expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { awsError } from '../../tools/local/stand-ins/service.ts';
import { isAboutCounters } from '../support/guesses.ts';
import { finalError, serverError } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { isWrite, useService } from '../support/service-fixture.ts';

const service = useService();
beforeEach(() => service.advance(3600));

const guess = (username, ip, headers) =>
  service.login(username, { password: 'not the password', ip, headers });
const statusOf = async (reply) => (await reply).status;

/** Counts the statuses of `count` requests, made ten at a time. */
async function tally(count, request, atOnce = 10) {
  const statuses = {};
  for (let start = 0; start < count; start += atOnce) {
    const batch = Array.from({ length: Math.min(atOnce, count - start) }, (_, n) => request(start + n));
    for (const { status } of await Promise.all(batch)) statuses[status] = (statuses[status] ?? 0) + 1;
  }
  return statuses;
}

test('of 25 parallel guesses ten are judged; the owner signs in elsewhere and sessions refresh', async () => {
  const { username, sessions } = await service.newUser(1);
  expect(await tally(25, () => guess(username, '203.0.113.1'), 25)).toEqual({ 401: 10, 429: 15 });
  expect(await statusOf(service.login(username, { ip: '203.0.113.1' }))).toBe(429);
  expect(await statusOf(service.login(username, { ip: '203.0.113.2' }))).toBe(200);
  const body = { refresh_token: sessions[0].refresh_token };
  expect(await statusOf(service.send('POST /auth/refresh', { body, ip: '203.0.113.1' }))).toBe(200);
});

test('the window slides, Retry-After says when, and a refused guess reads no account', async () => {
  await guess('nobody');
  service.advance(600);
  expect(await tally(9, () => guess(' NOBODY '))).toEqual({ 401: 9 });
  const calls = await service.tableCallsOf(async () => {
    expect(await guess('nobody')).toMatchObject({ status: 429, headers: { 'retry-after': '300' } });
  });
  expect(calls.filter((call) => isWrite(call) || !isAboutCounters(call))).toEqual([]);
  service.advance(299);
  expect(await statusOf(guess('nobody'))).toBe(429);
  service.advance(1);
  expect([await statusOf(guess('nobody')), await statusOf(guess('nobody'))]).toEqual([401, 429]);
});

test('an IPv6 /64 is one source, and so are both spellings of an IPv4 address', async () => {
  await tally(10, (n) => guess('nobody', `2001:db8:0:1::${n}`));
  expect(await statusOf(guess('nobody', '2001:0DB8:0000:0001:ffff::1'))).toBe(429);
  expect(await statusOf(guess('nobody', '2001:db8:0:2::1'))).toBe(401);
  await tally(10, () => guess('nobody', '203.0.113.9'));
  expect(await statusOf(guess('nobody', '::ffff:203.0.113.9'))).toBe(429);
});

test('a source gets 100 failures across names, and as many signups', async () => {
  expect(await tally(101, (n) => guess(`name${n}`, '203.0.113.3'))).toEqual({ 401: 100, 429: 1 });
  const { username } = await service.newUser();
  const signUp = () =>
    service.send('POST /auth/signup', { body: { username, password: PASSWORD }, ip: '203.0.113.3' });
  expect(await tally(101, signUp)).toEqual({ 409: 100, 429: 1 });
});

test('strangers share 100 guesses an hour at a name, and cannot lock the owner out of a known place', async () => {
  const body = { username: 'owner', password: PASSWORD, transport: 'bearer' };
  await service.send('POST /auth/signup', { body, ip: '192.0.2.10' });
  await service.login('owner', { ip: '192.0.2.11' });
  service.advance(30 * 86_400);
  expect(await tally(101, (n) => guess('owner', `198.51.100.${n}`))).toEqual({ 401: 100, 429: 1 });
  const from = (ip) => service.login('owner', { ip });
  expect(await from('192.0.2.12')).toMatchObject({ status: 429, headers: { 'retry-after': '3600' } });
  expect([await statusOf(from('192.0.2.10')), await statusOf(from('192.0.2.11'))]).toEqual([200, 200]);
  service.advance(3600);
  expect(await statusOf(from('192.0.2.12'))).toBe(200);
});

test('a wrong current password counts as a guess', async () => {
  const { username, sessions } = await service.newUser(1);
  const body = { current_password: 'not the password', new_password: NEW_PASSWORD };
  const change = () => service.send('POST /auth/password', { token: sessions[0].access_token, body });
  expect(await tally(11, change)).toEqual({ 401: 10, 429: 1 });
  expect(await statusOf(service.login(username))).toBe(429);
});

test('successes, outages and writes that the SDK repeats use up nothing', async () => {
  const { username } = await service.newUser();
  expect(await tally(11, () => service.login(username), 1)).toEqual({ 200: 11 });
  service.intercept((call, proceed) => (call.input.Key?.sk.S === 'name' ? finalError() : proceed()));
  expect(await tally(11, () => service.login(username), 1)).toEqual({ 503: 11 });
  await service.atCall(
    2,
    isWrite,
    async (proceed) => (await proceed()) && serverError(),
    () => guess(username),
  );
  expect(await tally(10, () => guess(username))).toEqual({ 401: 9, 429: 1 });
});

test('no password is judged while guesses cannot be counted', async () => {
  const { username } = await service.newUser();
  for (const fails of [isWrite, ({ operation }) => operation === 'BatchGetItem']) {
    service.intercept((call, proceed) => (isAboutCounters(call) && fails(call) ? finalError() : proceed()));
    expect(await statusOf(service.login(username))).toBe(503);
  }
});

test.each([
  ['leaves them out', ({ RequestItems }) => json(200, { Responses: {}, UnprocessedKeys: RequestItems })],
  ['is denied', () => awsError('AccessDeniedException', 'The role has no such grant yet.')],
])('the counters are still read when their batch %s', async (_how, answer) => {
  const { username, userId } = await service.newUser();
  await service.admin('unlockUser', { userId });
  service.intercept((call, proceed) => (call.operation === 'BatchGetItem' ? answer(call.input) : proceed()));
  expect(await tally(10, () => guess(username))).toEqual({ 401: 10 });
  const calls = await service.tableCallsOf(async () => expect(await statusOf(guess(username))).toBe(429));
  expect(calls.filter(isWrite)).toEqual([]);
  // A guess that had missed the name's generation would not count here.
  service.intercept();
  expect(await statusOf(guess(username))).toBe(429);
});

describe("the client's address", () => {
  const PEER = '192.0.2.1';
  async function addressSeen(headers) {
    const { username, userId } = await service.newUser();
    await service.login(username, { headers, ip: PEER });
    return (await service.admin('listSessions', { userId })).sessions[0].ip;
  }

  test('comes from no header by default', async () => {
    expect(
      await addressSeen({ 'x-forwarded-for': '203.0.113.7', 'cloudfront-viewer-address': '203.0.113.7:1' }),
    ).toBe(PEER);
  });

  test.each([
    [
      'x-forwarded-for',
      {
        [`10.0.0.1, 203.0.113.7, ${PEER}`]: '203.0.113.7',
        '10.0.0.1,[2001:db8::7]:443': '2001:db8::7',
        nonsense: PEER,
      },
    ],
    [
      'cloudfront-viewer-address',
      { '203.0.113.7:4711': '203.0.113.7', '2001:db8::7:443': '2001:db8::7', '': PEER },
    ],
  ])('is what the proxy added to %s', async (header, cases) => {
    await service.deploy({ clientIpHeader: header });
    for (const [value, address] of Object.entries(cases))
      expect(await addressSeen({ [header]: value })).toBe(address);
  });

  test("is taken from the header only with the proxy's secret, if one is set", async () => {
    const proxySecretSha256 = createHash('sha256').update('open sesame').digest('hex');
    await service.deploy({ clientIpHeader: 'x-real-ip', proxySecretSha256 });
    const claimed = { 'x-real-ip': '203.0.113.7' };
    expect(await addressSeen({ ...claimed, 'x-baton-proxy-secret': 'open sesame' })).toBe('203.0.113.7');
    expect(await addressSeen({ ...claimed, 'x-baton-proxy-secret': proxySecretSha256 })).toBe(PEER);
    expect(await addressSeen(claimed)).toBe(PEER);
  });
});
