import { beforeEach, expect, test } from 'vitest';
import { payloadOf } from '../support/events.ts';
import { finalError } from '../support/in-process.ts';
import { isWrite } from '../support/service-fixture.ts';
import { useSignInService } from '../support/sign-in-steps.ts';

const steps = useSignInService({ profileClaims: ['picture', 'email', 'name', 'locale'] });
const { service } = steps;
beforeEach(() => service.deploy());

const PROFILE = { name: 'Zoë "Z" <b>李</b>', picture: 'https://example.com/z.png', locale: 'de' };
const profileIn = ({ email, name, picture, locale }) =>
  JSON.parse(JSON.stringify({ email, name, picture, locale }));
const refreshed = async (session) => profileIn(await steps.renew(session));
const setProfile = ({ user_id }, profile) => service.admin('setProfile', { userId: user_id, ...profile });
const operationsOf = async (work) => (await service.tableCallsOf(work)).map(({ operation }) => operation);

test('the next refresh has a new profile, in one call, and no token is refused for it', async () => {
  const user = await steps.member();
  await setProfile(user, PROFILE);
  service.advance(5);
  for (const mode of ['recent', 'strict']) expect(await service.authorize(mode, user.access_token)).toBe(200);
  expect(await operationsOf(() => steps.renew(user))).toEqual(['UpdateItem']);
  const all = { ...PROFILE, email: user.email };
  expect((await steps.as(user, 'GET session')).body.claims).toMatchObject(all);
  expect(profileIn(payloadOf((await steps.logIn(user.email)).body.access_token))).toEqual(all);

  await setProfile(user, { name: null, picture: null });
  await service.admin('setClaims', { userId: user.userId, claims: {} });
  expect(await refreshed(user)).toEqual({ email: user.email, locale: 'de' });
  const { sessions } = await service.admin('listSessions', { userId: user.userId });
  expect(sessions.map(({ claims }) => claims)).toEqual(sessions.map(() => ({})));
});

test('email is there only while it is verified', async () => {
  const email = steps.newEmail();
  const { body: user } = await steps.signUp(email);
  expect(await refreshed(user)).toEqual({});
  await steps.verify(await steps.tokenSentTo(email));
  expect(await refreshed(user)).toEqual({ email });

  const next = steps.newEmail();
  await steps.changeEmail(user.access_token, next);
  expect(await refreshed(user)).toEqual({ email });
  await steps.verify(await steps.tokenSentTo(next));
  expect(await refreshed(user)).toEqual({ email: next });
  await service.admin('setEmail', { userId: user.user_id, email: next, verified: false });
  expect(await refreshed(user)).toEqual({});
});

test('they replace no other claim, and one that does not fit is left out and signs nobody out', async () => {
  const session = await service.newSession({ claims: { name: null }, pinnedClaims: { locale: 'pinned' } });
  await setProfile(session, PROFILE);
  expect(await refreshed(session)).toEqual({ ...PROFILE, name: null, locale: 'pinned' });

  const full = await service.newSession({ claims: { a: 'x'.repeat(2026) } });
  await setProfile(full, PROFILE);
  expect(await refreshed(full)).toEqual({ locale: 'de' });
  await setProfile(full, { locale: 'fil' });
  expect(await refreshed(full)).toEqual({});
});

test('a session from before the setting reads the account once, and an outage of that read fails no refresh', async () => {
  await service.deploy({ profileClaims: undefined });
  const user = await steps.member();
  await setProfile(user, PROFILE);
  expect(await refreshed(user)).toEqual({});
  expect(
    JSON.stringify((await service.items()).filter(({ sk }) => sk.endsWith(user.session_id))),
  ).not.toContain('Zo');

  await service.deploy({ profileClaims: ['name'] });
  service.intercept((call, proceed) => (call.operation === 'GetItem' ? finalError() : proceed()));
  expect(await refreshed(user)).toEqual({});
  service.intercept();
  expect(await refreshed(user)).toEqual({ name: PROFILE.name });
  expect(await operationsOf(() => steps.renew(user))).toEqual(['UpdateItem']);

  await service.deploy({ profileClaims: ['email'] });
  expect(await refreshed(user)).toEqual({ email: user.email });
});

test('an address that was taken away while the setting was off does not come back with it', async () => {
  const user = await steps.member();
  expect(await refreshed(user)).toEqual({ email: user.email });
  await service.deploy({ profileClaims: undefined });
  expect(await refreshed(user)).toEqual({});
  await service.admin('setEmail', { userId: user.userId, email: null });
  await service.deploy();
  expect(await refreshed(user)).toEqual({});
});

test.each([
  ['another change', (user) => setProfile(user, { name: 'First' }).then(() => user)],
  ['a login', (user) => service.admin('startSession', { userId: user.user_id })],
  ['a first refresh', (user) => steps.renew(user).then(() => user), { profileClaims: undefined }],
])('a change before any write of %s leaves the session with the stored name', async (_, work, settings) => {
  let n = 1;
  for (; ; n++) {
    await service.deploy(settings);
    const user = await service.newSession();
    await service.deploy();
    const interrupt = (proceed) => setProfile(user, { name: 'Second' }).then(proceed);
    const { result, wasReached } = await service.atCall(n, isWrite, interrupt, () => work(user));
    if (!wasReached) break;
    const { name } = (await service.admin('findUser', { userId: user.user_id })).user;
    expect(await refreshed(result)).toEqual({ name });
  }
  expect(n).toBeGreaterThan(1);
});

test("a new name takes no claim from a session that is older than its user's import", async () => {
  const session = await service.newSession({ claims: { role: 'editor' } });
  const imported = { userId: session.user_id, username: 'imported', passwordHash: null };
  await service.admin('importUsers', { users: [imported] });
  await steps.as(session, 'PATCH account', { name: 'Ada' });
  expect(await service.authorize('strict', session.access_token)).toBe(200);
  expect(await steps.renew(session)).toMatchObject({ role: 'editor', name: 'Ada' });
  await service.admin('updateClaims', { userId: session.user_id, remove: ['role'] });
  expect((await steps.renew(session)).role).toBeUndefined();
});

test('an ended session keeps nothing of the profile', async () => {
  const session = await service.newSession({ claims: { workspace: 'a' } });
  await setProfile(session, PROFILE);
  await service.admin('endAllSessions', { userId: session.user_id });
  const item = (await service.items()).find(({ sk }) => sk.endsWith(session.session_id));
  expect(Object.keys(item).sort()).toEqual([
    'ended',
    'pk',
    'revokedAt',
    'shard',
    'sk',
    'transport',
    'ttl',
    'v',
  ]);
});
