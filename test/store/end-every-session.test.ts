import { expect, test } from 'vitest';
import { finalError } from '../support/in-process.ts';
import { PASSWORD } from '../support/password.ts';
import { isWrite, useService } from '../support/service-fixture.ts';

const service = useService();

async function endEverySession() {
  service.advance(0.001);
  const result = await service.admin('endEverySession');
  service.advance(0.001);
  return result;
}

test('within a minute no earlier session works anywhere, and a later one goes on', async () => {
  const { username, userId, sessions } = await service.newUser(1);
  const everywhere = async (token) => [
    await service.authorize('strict', token),
    await service.authorize('recent', token),
    (await service.send('GET /auth/sessions', { token })).status,
  ];
  expect(await everywhere(sessions[0].access_token)).toEqual([200, 200, 200]);
  let earlier = (await service.refresh(sessions[0].refresh_token)).body;
  expect(await endEverySession()).toEqual({ endedAt: new Date(Date.now() - 1).toISOString() });
  const later = (await service.login(username)).body;

  // An instance that has not yet read the secret again still signs for the ended session.
  service.advance(29);
  earlier = (await service.refresh(earlier.refresh_token)).body;
  expect(earlier.access_token).toBeDefined();
  service.advance(30);
  expect(await service.fateOf(earlier.refresh_token)).toBe('revoked');
  expect(await everywhere(earlier.access_token)).toEqual([401, 401, 401]);
  const body = { current_password: PASSWORD, new_password: `${PASSWORD}!` };
  expect((await service.send('POST /auth/password', { token: earlier.access_token, body })).status).toBe(401);
  const logOutAll = { refresh_token: earlier.refresh_token, scope: 'all' };
  expect((await service.send('POST /auth/logout', { body: logOutAll })).status).toBe(401);
  expect(await service.admin('getSessionData', { userId, sessionId: earlier.session_id })).toMatchObject({
    error: 'session_not_found',
  });

  const renewed = (await service.refresh(later.refresh_token)).body;
  expect(await everywhere(renewed.access_token)).toEqual([200, 200, 200]);
  expect((await service.admin('listSessions', { userId })).sessions).toMatchObject([
    { sessionId: later.session_id },
  ]);
  expect(service.auditOf('token_reuse')).toEqual([]);
});

test.each([29, 59, 120])('a second call after %i s gives an ended session no more time', async (gap) => {
  const { refresh_token } = await service.newSession();
  await service.deploy();
  let earlier = (await service.refresh(refresh_token)).body;
  await endEverySession();
  service.advance(29);
  earlier = (await service.refresh(earlier.refresh_token)).body;
  expect(earlier.access_token).toBeDefined();
  service.advance(gap - 29);
  await endEverySession();
  service.advance(Math.max(60 - gap, 5));
  expect(await service.authorize('recent', earlier.access_token)).toBe(401);

  // A new instance sees only the second call.
  await service.deploy();
  expect(await service.authorize('recent', earlier.access_token)).toBe(401);
});

test('a later session gets past a `recent` authorizer with each new token, and soon for good', async () => {
  await endEverySession();
  let later = await service.newSession();
  for (const seconds of [14, 14, 14, 14, 200]) {
    service.advance(seconds);
    expect(await service.authorize('recent', later.access_token)).toBe(200);
    later = (await service.refresh(later.refresh_token)).body;
  }
});

test('it writes one item and one version of the secret, and a refresh is still one table call', async () => {
  await service.newUser(20);
  const before = service.calls.length;
  await endEverySession();
  expect(service.calls.slice(before).map(({ operation }) => operation)).toEqual([
    'GetSecretValue',
    'PutSecretValue',
    'UpdateSecretVersionStage',
    'UpdateItem',
  ]);
  const { refresh_token } = await service.newSession();
  service.advance(60);
  expect(await service.tableCallsOf(() => service.refresh(refresh_token))).toHaveLength(1);
});

test.each([
  ['a rotation', () => service.rotateKeys()],
  ['an emergency revocation', () => service.admin('revokeKeys')],
])('%s brings no session back', async (_name, change) => {
  const { refresh_token } = await service.newSession();
  await endEverySession();
  service.advance(4 * 3600);
  await change();
  await service.deploy();
  expect(await service.fateOf(refresh_token)).toBe('revoked');
});

test.each([1, 2, 3])('a failure at write %i is reported, and a repeat finishes the job', async (n) => {
  const { refresh_token, access_token } = await service.newSession();
  expect((await service.atCall(n, isWrite, finalError, endEverySession)).result.error).toBe(
    'temporarily_unavailable',
  );
  await endEverySession();
  service.advance(60);
  expect([await service.fateOf(refresh_token), await service.authorize('strict', access_token)]).toEqual([
    'revoked',
    401,
  ]);
});
