import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyJson, anyText, damaged, forAll, spoiled } from '../support/arbitraries.ts';
import { payloadOf } from '../support/events.ts';
import { loadHandler } from '../support/in-process.ts';
import { withEmail } from '../support/mail.ts';
import { PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const REFUSALS = [
  'invalid_request',
  'weak_password',
  'no_password',
  'username_taken',
  'email_taken',
  'user_disabled',
];
const MISSES = ['user_not_found', 'session_not_found'];

const service = useService(withEmail());
const profile = { name: 'Ada', picture: 'https://example.com/ada.png', locale: 'en-GB' };
const device = { deviceName: 'Pixel', userAgent: 'curl', ip: '192.0.2.1' };

/** For each action, an input that it accepts, given a user who has a session. */
const VALID = {
  startSession: ({ userId }) => ({
    userId,
    claims: {},
    pinnedClaims: {},
    expiresIn: 900,
    transport: 'bearer',
    context: {},
    ...device,
  }),
  listSessions: ({ userId }) => ({ userId }),
  endSession: ({ userId, sessionId }) => ({ userId, sessionId }),
  endAllSessions: ({ userId }) => ({ userId }),
  getSessionData: ({ userId, sessionId }) => ({ userId, sessionId }),
  setSessionData: ({ userId, sessionId }) => ({ userId, sessionId, data: {} }),
  createUser: () => ({ username: 'ada', password: PASSWORD, claims: {}, ...profile }),
  findUser: ({ username }) => ({ username, userId: undefined }),
  setClaims: ({ userId }) => ({ userId, claims: {} }),
  setProfile: ({ userId }) => ({ userId, ...profile }),
  updateClaims: ({ userId }) => ({ userId, set: {}, remove: ['role'] }),
  setSessionClaims: ({ userId, sessionId }) => ({ userId, sessionId, claims: {} }),
  setPassword: ({ userId }) => ({ userId, password: PASSWORD }),
  listUsers: () => ({ limit: 5, cursor: undefined }),
  importUsers: () => ({ users: [{ username: 'grace', passwordHash: null }], dryRun: false }),
  setUsername: ({ userId }) => ({ userId, username: 'hedy' }),
  setEmail: ({ userId }) => ({ userId, email: 'hedy@example.com', verified: true }),
  disableUser: ({ userId }) => ({ userId }),
  enableUser: ({ userId }) => ({ userId }),
  resetSecondFactor: ({ userId }) => ({ userId, everyMethod: true }),
  recoverUser: ({ userId }) => ({ userId, email: 'joan@example.com' }),
  unlockUser: ({ userId }) => ({ userId, username: undefined }),
  deleteUser: ({ userId }) => ({ userId }),
};

/** As it would arrive through Lambda. */
const overTheWire = (value) => JSON.parse(JSON.stringify(value));

test.each(Object.keys(VALID))(
  '%s answers or refuses any input, and takes no unknown field',
  async (action) => {
    const { username, userId, sessions } = await service.newUser(1);
    const valid = VALID[action]({ username, userId, sessionId: sessions[0].session_id });
    expect(await service.admin(action, overTheWire(valid))).not.toHaveProperty('error');
    await forAll(30, spoiled(valid).map(overTheWire), async (input) => {
      const { error } = await service.admin(action, input);
      const hasUnknownField = Object.keys(input).some((name) => !Object.hasOwn(valid, name));
      expect(hasUnknownField ? ['invalid_request'] : [undefined, ...REFUSALS, ...MISSES]).toContain(error);
    });
  },
);

test('recoverUser changes nothing and mails nobody without a known id and an address', async () => {
  const { userId } = await service.newUser(1);
  const email = 'lise@example.com';
  const noAddress = anyJson.filter((value) => !String(JSON.stringify(value)).includes('@'));
  const unknownId = fc.oneof(damaged(userId), fc.stringMatching(/^btu_[0-9a-f]{32}$/));
  const [items, jobs] = [await service.items(), [...service.mailJobs]];
  await forAll(40, noAddress, async (value) => {
    expect(await service.admin('recoverUser', { userId, email: value })).toMatchObject({
      error: 'invalid_request',
    });
  });
  await forAll(
    40,
    unknownId.filter((id) => /^[ -~]{1,100}$/.test(id)),
    async (id) => {
      expect(await service.admin('recoverUser', { userId: id, email })).toMatchObject({
        error: 'user_not_found',
      });
    },
  );
  expect([await service.items(), service.mailJobs]).toEqual([items, jobs]);
});

test('claims are refused, or reach the token unchanged and leave its own alone', async () => {
  const name = fc.oneof(
    anyText,
    fc.constantFrom('sub', 'exp', 'aud', 'iss', 'sid', 'cv', 'nbf', '__proto__'),
  );
  let accepted = 0;
  await forAll(80, fc.dictionary(name, anyJson, { maxKeys: 2 }).map(overTheWire), async (claims) => {
    const started = await service.newSession({ claims });
    if (started.error) return void expect(started.error).toBe('invalid_request');
    const payload = payloadOf(started.access_token);
    expect(payload).toMatchObject({ sub: started.user_id, sid: started.session_id });
    for (const [key, value] of Object.entries(claims)) expect(payload[key]).toEqual(value);
    expect(await service.authorize('stateless', started.access_token)).toBe(200);
    if (Object.keys(claims).length > 0) accepted++;
  });
  expect(accepted).toBeGreaterThanOrEqual(10);
});

test('session data is refused, or comes back unchanged', async () => {
  const { user_id: userId, session_id: sessionId } = await service.newSession();
  let accepted = 0;
  await forAll(40, anyJson.map(overTheWire), async (data) => {
    const { error } = await service.admin('setSessionData', { userId, sessionId, data });
    if (error) return void expect(error).toBe('invalid_request');
    expect(await service.admin('getSessionData', { userId, sessionId })).toEqual({ data });
    accepted++;
  });
  expect(accepted).toBeGreaterThanOrEqual(20);
});

test('an event that names no action, or gives a field to an action on keys, is refused', async () => {
  const handler = await loadHandler('admin/handler', { serviceName: 'test' });
  const onKeys = fc.record({ action: fc.constantFrom('listKeys', 'rotateKeys', 'revokeKeys'), kid: anyJson });
  await forAll(300, fc.oneof(anyJson, fc.record({ action: anyJson }), onKeys), async (event) => {
    expect(await handler(event)).toMatchObject({ error: 'invalid_request' });
  });
});
