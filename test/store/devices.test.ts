import { beforeAll, describe, expect, test } from 'vitest';
import { finalError } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService();

const list = async ({ access_token: token }) =>
  (await service.send('GET /auth/sessions', { token })).body.sessions;
const fatesOf = (sessions) => Promise.all(sessions.map(({ refresh_token }) => service.fateOf(refresh_token)));
const logOut = (body, token) => service.send('POST /auth/logout', { body, token });

test('the list shows each device, newest first, with long names cut between characters', async () => {
  const { username, sessions } = await service.newUser(1);
  service.advance(1);
  const createdAt = Date.now();
  const { body } = await service.send('POST /auth/login', {
    body: { username, password: PASSWORD, transport: 'bearer', device_name: '€'.repeat(30) },
    headers: { 'user-agent': 'a'.repeat(500) },
    ip: '2001:db8::1',
  });
  service.advance(60);
  await service.refresh(body.refresh_token);
  expect(await list(sessions[0])).toEqual([
    {
      session_id: body.session_id,
      current: false,
      created_at: new Date(createdAt).toISOString(),
      last_refreshed_at: new Date(createdAt + 60_000).toISOString(),
      expires_at: new Date(createdAt + 60_000 + 30 * 86_400_000).toISOString(),
      device_name: '€'.repeat(21),
      user_agent: 'a'.repeat(160),
      ip: '2001:db8::1',
    },
    expect.objectContaining({ session_id: sessions[0].session_id, current: true, device_name: null }),
  ]);
});

test("a user can end one of their sessions, twice, but not another user's", async () => {
  const { sessions } = await service.newUser(2);
  const stranger = await service.newSession();
  const end = async (id) =>
    (await service.send('DELETE /auth/sessions/{id}', { token: sessions[0].access_token, id })).status;
  expect([await end(sessions[1].session_id), await end(sessions[1].session_id)]).toEqual([204, 204]);
  expect([await end(stranger.session_id), await end('x'.repeat(2000))]).toEqual([404, 404]);
  expect(await fatesOf([...sessions, stranger])).toEqual(['ok', 'revoked', 'ok']);
});

test('a user can end all their other sessions', async () => {
  const { sessions } = await service.newUser(13);
  expect((await service.send('DELETE /auth/sessions', { token: sessions[0].access_token })).status).toBe(204);
  expect(await fatesOf(sessions)).toEqual(['ok', ...Array(12).fill('revoked')]);
});

test.each([
  'GET /auth/session',
  'GET /auth/sessions',
  'DELETE /auth/sessions',
  'DELETE /auth/sessions/{id}',
  'POST /auth/password',
])('%s refuses the unexpired token of an ended session', async (route) => {
  const { sessions } = await service.newUser(2);
  await logOut({ refresh_token: sessions[0].refresh_token });
  const reply = await service.send(route, {
    token: sessions[0].access_token,
    id: sessions[1].session_id,
    body: { current_password: PASSWORD, new_password: NEW_PASSWORD },
  });
  expect([reply.status, reply.body.error]).toEqual([401, 'invalid_token']);
  expect(await fatesOf([sessions[1]])).toEqual(['ok']);
});

describe('logging out everywhere', () => {
  test.each([
    ['the current refresh token', ({ refresh_token }) => logOut({ scope: 'all', refresh_token })],
    ['an unexpired access token', ({ access_token }) => logOut({ scope: 'all' }, access_token)],
  ])('works with %s', async (_name, logOutAll) => {
    const { sessions } = await service.newUser(2);
    expect((await logOutAll(sessions[0])).status).toBe(204);
    expect(await fatesOf(sessions)).toEqual(['revoked', 'revoked']);
  });

  test('is refused with a spent token, an expired one, one of an ended session, or none', async () => {
    const { sessions } = await service.newUser(3);
    await logOut({}, sessions[2].access_token);
    const replies = [
      await logOut({ scope: 'all' }, sessions[2].access_token),
      await logOut({ scope: 'all' }),
    ];
    await service.refresh(sessions[0].refresh_token);
    replies.push(await logOut({ scope: 'all', refresh_token: sessions[0].refresh_token }));
    service.advance(300);
    replies.push(await logOut({ scope: 'all' }, sessions[0].access_token));
    expect(replies.map(({ status }) => status)).toEqual([401, 401, 401, 401]);
    expect(await fatesOf(sessions.slice(1))).toEqual(['ok', 'revoked']);
  });
});

test('a logout by access token is an outage, not a success, while the keys cannot be fetched', async () => {
  await service.deploy();
  const { access_token } = await service.newSession();
  service.intercept((call, proceed) => (call.service === 'jwks' ? finalError() : proceed()));
  expect((await logOut({}, access_token)).status).toBe(503);
});

test('a login that fails after writing its session leaves no device behind', async () => {
  const { username, userId } = await service.newUser();
  const isQuery = ({ operation }) => operation === 'Query';
  const { result } = await service.atCall(1, isQuery, finalError, () => service.login(username));
  expect(result.status).toBe(503);
  expect(await service.admin('listSessions', { userId })).toEqual({ sessions: [] });
});

describe('with a cap of three sessions', () => {
  beforeAll(() => service.deploy({ maxSessionsPerUser: 3 }));

  test('a fourth login ends the least recently used', async () => {
    const { username, sessions } = await service.newUser(3);
    service.advance(1);
    sessions[0] = (await service.refresh(sessions[0].refresh_token)).body;
    service.advance(1);
    sessions.push((await service.login(username)).body);
    expect(await fatesOf(sessions)).toEqual(['ok', 'revoked', 'ok', 'ok']);
  });

  test('logins that race leave exactly three', async () => {
    const { userId } = await service.newUser(2);
    service.advance(1);
    await Promise.all(Array.from({ length: 6 }, () => service.admin('startSession', { userId })));
    expect((await service.admin('listSessions', { userId })).sessions).toHaveLength(3);
  });

  test('expired sessions are not counted, and still say that they expired', async () => {
    const { username, sessions } = await service.newUser(3);
    service.advance(20 * 86_400);
    sessions[0] = (await service.refresh(sessions[0].refresh_token)).body;
    service.advance(20 * 86_400);
    sessions.push((await service.login(username)).body, (await service.login(username)).body);
    expect(await fatesOf(sessions)).toEqual(['ok', 'expired', 'expired', 'ok', 'ok']);
  });

  test('a cookie login at the cap ends only the session that it replaces', async () => {
    const { username, userId, sessions } = await service.newUser(2);
    service.advance(1);
    const { cookies } = await service.admin('startSession', { userId, transport: 'cookie' });
    const jar = cookies.map((cookie) => cookie.split(';')[0]);
    service.advance(1);
    await service.send('POST /auth/login', { body: { username, password: PASSWORD }, cookies: jar });
    expect(await fatesOf(sessions)).toEqual(['ok', 'ok']);
    expect((await service.send('POST /auth/refresh', { cookies: jar })).body.reason).toBe('revoked');
  });
});
