import { beforeEach, describe, expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { finalError } from '../support/in-process.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService();
beforeEach(() => service.advance(1000));

const MODES = ['stateless', 'recent', 'strict'];
const inEachMode = (token) => Promise.all(MODES.map((mode) => service.authorize(mode, token)));
const end = ({ user_id, session_id }) =>
  service.admin('endSession', { userId: user_id, sessionId: session_id });
const recent = ({ access_token }) => service.authorize('recent', access_token);
const isPoll = ({ input }) => input.IndexName === 'revocations';
const failTable = () =>
  service.intercept((call, proceed) => (call.service === 'dynamodb' ? finalError() : proceed()));

test('an ended session passes stateless until its token expires, recent for 5 s, and strict not at all', async () => {
  const session = await service.newSession();
  expect(await inEachMode(session.access_token)).toEqual([200, 200, 200]);
  await end(session);
  expect(await inEachMode(session.access_token)).toEqual([200, 200, 401]);
  service.advance(5);
  expect(await inEachMode(session.access_token)).toEqual([200, 401, 401]);
  service.advance(299);
  expect(await inEachMode(session.access_token)).toEqual([200, 401, 401]);
  service.advance(1);
  expect(await inEachMode(session.access_token)).toEqual([401, 401, 401]);
});

test('outdated claims are refused, the refreshed token passes, and the session can still end', async () => {
  const session = await service.newSession({ claims: { role: 'admin' } });
  await service.admin('setClaims', { userId: session.user_id, claims: {} });
  expect(await inEachMode(session.access_token)).toEqual([200, 401, 401]);
  const { access_token } = (await service.refresh(session.refresh_token)).body;
  expect(await inEachMode(access_token)).toEqual([200, 200, 200]);
  await end(session);
  service.advance(5);
  expect(await inEachMode(access_token)).toEqual([200, 401, 401]);
});

test('strict makes one consistent read a request, and fails closed', async () => {
  const { access_token } = await service.newSession();
  // Twice a minute, an instance also reads whether every session has been ended.
  await service.authorize('strict', access_token);
  service.advance(29);
  const calls = await service.tableCallsOf(() => service.authorize('strict', access_token));
  expect(calls).toMatchObject([{ operation: 'GetItem', input: { ConsistentRead: true } }]);
  failTable();
  expect(await service.authorize('strict', access_token)).toBe(500);
});

describe('recent', () => {
  test('reads the index at most once in 5 s', async () => {
    const session = await service.newSession();
    await recent(session);
    service.advance(4.999);
    expect(await service.tableCallsOf(() => recent(session))).toEqual([]);
    service.advance(0.001);
    expect((await service.tableCallsOf(() => recent(session))).map(isPoll)).toEqual(Array(4).fill(true));
  });

  test('finds an entry that the index shows 50 s late', async () => {
    const session = await service.newSession();
    await end(session);
    service.intercept((call, proceed) => (isPoll(call) ? json(200, { Items: [] }) : proceed()));
    for (let second = 0; second < 50; second += 5) {
      expect(await recent(session)).toBe(200);
      service.advance(5);
    }
    service.intercept();
    expect(await recent(session)).toBe(401);
  });

  test('loads, when cold, all that a live token could need, across pages', async () => {
    const { userId, sessions } = await service.newUser(20);
    await service.admin('endAllSessions', { userId });
    service.advance(299);
    await service.deploy();
    service.intercept((call, proceed) => {
      if (isPoll(call)) call.input.Limit = 2;
      return proceed();
    });
    for (const session of sessions) expect(await recent(session)).toBe(401);
    expect(await recent(await service.newSession())).toBe(200);
  });

  test('goes on through an outage for 30 s, then gives 500, and recovers at once', async () => {
    const session = await service.newSession();
    await recent(session);
    failTable();
    service.advance(30);
    expect(await recent(session)).toBe(200);
    service.advance(0.001);
    expect(await recent(session)).toBe(500);
    service.intercept();
    expect(await recent(session)).toBe(200);
  });

  test('admits nobody when cold during an outage', async () => {
    const session = await service.newSession();
    await service.deploy();
    failTable();
    expect(await recent(session)).toBe(500);
  });

  test('does not lose sight of a revocation when the token lifetime is shortened', async () => {
    await service.deploy({ accessTokenSeconds: 3600 });
    const session = await service.newSession();
    await end(session);
    service.advance(1800);
    await service.deploy();
    expect(await inEachMode(session.access_token)).toEqual([200, 401, 401]);
  });
});
