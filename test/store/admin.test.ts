import { describe, expect, test } from 'vitest';
import { payloadOf } from '../support/events.ts';
import { PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService();
const refOf = ({ user_id, session_id }) => ({ userId: user_id, sessionId: session_id });
const claimsAfterRefresh = async ({ refresh_token }) => {
  const token = (await service.refresh(refresh_token)).body.access_token;
  return (await service.send('GET /auth/session', { token })).body.claims;
};

describe('startSession', () => {
  test('gives tokens, or the cookies to set', async () => {
    expect(await service.newSession()).toMatchObject({ token_type: 'Bearer', expires_in: 300, cookies: [] });
    const { cookies, ...body } = await service.newSession({ transport: 'cookie' });
    expect(Object.keys(body)).toEqual(['user_id', 'session_id', 'expires_in']);
    const jar = cookies.map((cookie) => cookie.split(';')[0]);
    expect((await service.send('GET /auth/session', { cookies: jar })).body.user_id).toBe(body.user_id);
  });

  test("reaches no built-in account by its name, and never revives a deleted one's id", async () => {
    const { username, userId } = await service.newUser(1);
    await service.admin('setClaims', { userId, claims: { role: 'admin' } });
    const { access_token: token } = await service.admin('startSession', { userId: username });
    expect(payloadOf(token).role).toBeUndefined();
    expect((await service.send('GET /auth/sessions', { token })).body.sessions).toHaveLength(1);
    await service.admin('deleteUser', { userId });
    for (const [action, input] of [['startSession'], ['enableUser'], ['setClaims', { claims: {} }]]) {
      expect((await service.admin(action, { userId, ...input })).error).toBe('user_not_found');
    }
  });

  test("lays its claims over the stored ones for that session alone, until the user's claims are set", async () => {
    const userId = 'claimed';
    await service.admin('setClaims', { userId, claims: { role: 'guest', team: 'red' } });
    const plain = await service.admin('startSession', { userId });
    const [first, second] = await Promise.all(
      [1, 2].map(() => service.admin('startSession', { userId, claims: { role: 'admin' } })),
    );
    expect(await claimsAfterRefresh(plain)).toEqual({ role: 'guest', team: 'red' });
    expect(await claimsAfterRefresh(first)).toEqual({ role: 'admin', team: 'red' });
    await service.admin('setClaims', { userId, claims: { team: 'blue' } });
    expect(await claimsAfterRefresh(second)).toEqual({ team: 'blue' });
  });
});

describe('claims', () => {
  test.each(['iss', 'sub', 'aud', 'exp', 'nbf', 'iat', 'jti', 'client_id', 'sid', 'cv', '__proto__'])(
    'may not be named %s',
    async (name) => {
      const reply = await service.admin('setClaims', { userId: 'u', claims: JSON.parse(`{"${name}":"x"}`) });
      expect(reply.error_description).toBe(`claims must not use the reserved name "${name}".`);
    },
  );

  test('over 2 KB are refused when they are set, also if only their sum is', async () => {
    const big = (name, length) => ({ userId: 'big', claims: { [name]: 'x'.repeat(length) } });
    expect((await service.admin('setClaims', big('a', 2041))).error_description).toMatch(
      /at most 2048 bytes/,
    );
    expect((await service.admin('setClaims', big('a', 2040))).error).toBeUndefined();
    expect((await service.admin('startSession', big('b', 1))).error_description).toMatch(
      /at most 2048 bytes/,
    );
  });
});

describe('a number that JSON would change', () => {
  test.each(['9007199254740993', '-9007199254740992', '1e400'])(
    '%s is refused everywhere',
    async (number) => {
      const json = JSON.parse(`{"orgs": [{"id": ${number}}]}`);
      const ref = refOf(await service.newSession());
      const { userId } = ref;
      for (const [action, input] of [
        ['setClaims', { userId, claims: json }],
        ['createUser', { username: 'counter', password: PASSWORD, claims: json }],
        ['startSession', { userId, claims: json }],
        ['startSession', { userId, pinnedClaims: json }],
        ['setSessionData', { ...ref, data: json }],
      ]) {
        expect((await service.admin(action, input)).error_description).toMatch(/write it as a string/);
      }
    },
  );

  test('locks nobody out if it is already stored, and the largest exact one passes', async () => {
    const { username, userId } = await service.newUser();
    const claims = { most: Number.MAX_SAFE_INTEGER, ratio: 0.1 };
    expect((await service.admin('setClaims', { userId, claims })).user.claims).toEqual(claims);
    const account = (await service.items()).find((item) => item.sk === 'account' && item.userId === userId);
    await service.putItem({ ...account, claims: '{"org":9007199254740992}' });
    expect(payloadOf((await service.login(username)).body.access_token).org).toBe(2 ** 53);
  });
});

test('a ban works for an outside id, before and after its first session', async () => {
  const userId = 'banned@example.com';
  expect((await service.admin('disableUser', { userId })).user).toMatchObject({
    disabled: true,
    username: null,
  });
  expect((await service.admin('startSession', { userId })).error).toBe('user_disabled');
  await service.admin('enableUser', { userId });
  const { refresh_token } = await service.admin('startSession', { userId });
  await service.admin('disableUser', { userId });
  await service.admin('enableUser', { userId });
  expect(await service.fateOf(refresh_token)).toBe('revoked');
});

test('sessions are ended one by one or all at once, and counted', async () => {
  const { userId, sessions } = await service.newUser(3);
  expect(await service.admin('endSession', refOf(sessions[0]))).toEqual({ ended: 1 });
  service.advance(1);
  expect(await service.admin('endSession', refOf(sessions[0]))).toEqual({ ended: 0 });
  expect(await service.admin('endAllSessions', { userId })).toEqual({ ended: 2 });
  expect(await service.fateOf(sessions[2].refresh_token)).toBe('revoked');
});

test('a user is found by name or by id, without the hash', async () => {
  const { user } = await service.admin('createUser', {
    username: 'Grace',
    password: PASSWORD,
    claims: { a: [1] },
  });
  const createdAt = new Date().toISOString();
  expect(user).toEqual({
    userId: user.userId,
    username: 'grace',
    claims: { a: [1] },
    disabled: false,
    email: null,
    emailVerified: false,
    name: null,
    picture: null,
    locale: null,
    createdAt,
  });
  expect(await service.admin('findUser', { username: ' GRACE' })).toEqual({ user });
  expect(await service.admin('findUser', { userId: user.userId })).toEqual({ user });
  expect(await service.admin('findUser', { username: 'nobody' })).toEqual({ user: null });
});

test('session data holds 64 KB, stays out of the token, and goes with the session', async () => {
  const session = await service.newSession();
  const ref = refOf(session);
  const data = 'x'.repeat(65_534);
  expect(await service.admin('getSessionData', ref)).toEqual({ data: null });
  expect(await service.admin('setSessionData', { ...ref, data })).toEqual({});
  expect((await service.admin('setSessionData', { ...ref, data: `${data}x` })).error).toBe('invalid_request');
  expect(await claimsAfterRefresh(session)).toEqual({});
  expect(await service.admin('getSessionData', ref)).toEqual({ data });
  await service.admin('setSessionData', { ...ref, data: null });
  expect(await service.admin('getSessionData', ref)).toEqual({ data: null });
  await service.admin('endSession', ref);
  expect((await service.admin('getSessionData', ref)).error).toBe('session_not_found');
  expect((await service.admin('setSessionData', { ...ref, data: 1 })).error).toBe('session_not_found');
});

test('deleting a user leaves bare tombstones and frees the name, even beside a write of data', async () => {
  const keyOf = ({ pk, sk }) => `${pk} ${sk}`;
  const before = new Set((await service.items()).map(keyOf));
  const { username, userId, sessions } = await service.newUser(1);
  await service.admin('setSessionData', { ...refOf(sessions[0]), data: 'personal' });
  service.advance(31 * 86_400);
  await service.login(username, { password: 'not the password', ip: '203.0.113.1' });
  const { body } = await service.login(username, { headers: { 'user-agent': 'Personal' } });
  const deleteFirst = async (proceed) => (await service.admin('deleteUser', { userId })) && proceed();
  await service.atCall(
    1,
    ({ operation }) => operation === 'PutItem',
    deleteFirst,
    () => service.admin('setSessionData', { ...refOf(body), data: 'personal' }),
  );

  const left = (await service.items()).filter(
    (item) => !before.has(keyOf(item)) && !item.pk.startsWith('guess#source#'),
  );
  const bare = ['ended', 'pk', 'revokedAt', 'shard', 'sk', 'transport', 'ttl', 'v'];
  expect(left.map((item) => Object.keys(item).sort())).toEqual([bare, bare]);
  const { user } = await service.admin('createUser', { username, password: PASSWORD });
  expect(user.userId).not.toBe(userId);
});

test.each([
  ['toString', {}, /^action must be one of startSession, /],
  ['endAllSessions', { userId: 'u', sessionId: 'x' }, /^"sessionId" is not a field/],
  ['endSession', { userId: 'u' }, /^sessionId is required/],
  ['listSessions', { userId: 7 }, /^userId must be a string/],
  ['listSessions', { userId: '\ud800' }, /^userId must not contain/],
  ['findUser', {}, /^Give either/],
  ['setSessionData', { userId: 'u', sessionId: '0'.repeat(32) }, /^data is required/],
])('%s with %j is refused with its cause', async (action, input, description) => {
  expect(await service.admin(action, input)).toEqual({
    error: 'invalid_request',
    error_description: expect.stringMatching(description),
  });
});

test('the largest id, claims, issuer and audience still fit a cookie', async () => {
  await service.deploy({
    issuer: 'https://'.padEnd(128, 'i'),
    audience: 'a'.repeat(100),
    cookieDomain: 'example.com',
    signingAlgorithm: 'RS256',
  });
  await service.admin('revokeKeys');
  const input = { userId: '"'.repeat(127), claims: { a: 'x'.repeat(2040) }, transport: 'cookie' };
  const [accessCookie] = (await service.admin('startSession', input)).cookies;
  expect(accessCookie.split(';')[0].length).toBeGreaterThan(4000);
  expect(accessCookie.split(';')[0].length).toBeLessThanOrEqual(4090);
});
