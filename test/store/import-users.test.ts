import bcrypt from 'bcryptjs';
import { expect, test, vi } from 'vitest';
import { AdminError } from '../../client/admin/error.ts';
import { accountKey } from '../../layers/core/platform/table/item-keys.ts';
import { Pace } from '../../tools/cli/moving/pace.ts';
import { useEmailService } from '../support/email-steps.ts';
import { payloadOf } from '../support/events.ts';
import { useRealHash } from '../support/hashing.ts';
import { finalError } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { isAccountWrite, isWrite } from '../support/service-fixture.ts';

useRealHash();

const { service, logIn, reset, resetToken, newEmail, member } = useEmailService();

const passwordHash = bcrypt.hashSync(PASSWORD, 4);
const importUsers = async (users, dryRun) => (await service.admin('importUsers', { users, dryRun })).results;
const statusesOf = async (...args) => (await importUsers(...args)).map(({ status }) => status);
const hashOf = async (id) =>
  (await service.items()).find(({ sk, userId }) => sk === 'account' && userId === id).passwordHash;

test("a look-alike that another system has verified is not taken for its owner's proof", async () => {
  const users = [
    { userId: 'alike-1', username: 'alike', email: 'oʼbrien@corp.example' },
    { userId: 'alike-2', username: 'ｂoss@corp.example' },
  ];
  await importUsers(users.map((user) => ({ ...user, passwordHash, emailVerified: true })));
  const found = await Promise.all(users.map(({ userId }) => service.admin('findUser', { userId })));
  expect(found.map(({ user }) => [user.email, user.emailVerified])).toEqual([
    ["o'brien@corp.example", false],
    ['boss@corp.example', false],
  ]);
});

test('names that differ only in an apostrophe, as an export may have them, each keep their account', async () => {
  const names = ["o'neil@example.com", 'o’neil@example.com', 'kaʻiulani', "ka'iulani"];
  const users = names.map((username, n) => ({
    userId: `twin-${n}`,
    username,
    passwordHash,
    emailVerified: n === 0,
  }));
  expect(await statusesOf(users)).toEqual(Array(4).fill('imported'));
  for (const { username, userId } of users) {
    expect((await logIn(username)).body.user_id).toBe(userId);
    expect((await service.admin('findUser', { username })).user.userId).toBe(userId);
  }
});

test('the first login replaces the hash, and ends no session and no link', async () => {
  const email = newEmail();
  await importUsers([{ userId: '41', username: 'Ann', passwordHash, email, emailVerified: true }]);
  const [token, earlier] = [await resetToken(email), await service.admin('startSession', { userId: '41' })];
  await logIn('ann', 'wrong');
  expect(await hashOf('41')).toBe(passwordHash);
  expect((await logIn(email)).body.user_id).toBe('41');
  expect(await hashOf('41')).toMatch(/^\$argon2id\$/);
  expect([
    (await logIn('ann')).status,
    await service.fateOf(earlier.refresh_token),
    (await reset(token)).status,
  ]).toEqual([200, 'ok', 204]);
});

test('a rehash never undoes a new password', async () => {
  await importUsers([{ userId: '42', username: 'bea', passwordHash }]);
  const change = (proceed) =>
    service.admin('setPassword', { userId: '42', password: NEW_PASSWORD }).then(proceed);
  expect((await service.atCall(1, isAccountWrite, change, () => logIn('bea'))).wasReached).toBe(true);
  expect([(await logIn('bea')).status, (await logIn('bea', NEW_PASSWORD)).status]).toEqual([401, 200]);
});

test('a rerun changes nothing that has happened since', async () => {
  const users = [
    { username: 'cy', passwordHash, email: newEmail(), emailVerified: true, claims: { role: 'admin' } },
  ];
  const [{ userId }] = await importUsers(users);
  await service.admin('setPassword', { userId, password: NEW_PASSWORD });
  await service.admin('setClaims', { userId, claims: {} });
  await service.admin('setEmail', { userId, email: null });
  const accounts = async () => (await service.items()).map(({ claimedAt: _, ...item }) => item);
  const before = await accounts();
  expect(await importUsers(users)).toEqual([{ status: 'exists', userId }]);
  expect(await accounts()).toEqual(before);
});

test('bad users are refused alone, alike in a dry run, and leave nothing behind', async () => {
  const taken = await member();
  const users = [
    { username: taken.username.toUpperCase(), passwordHash },
    { username: taken.email, passwordHash },
    { username: 'di', passwordHash, email: taken.email, emailVerified: true },
    { username: 'di2', passwordHash, userId: taken.userId },
    { username: 'di3', passwordHash: passwordHash.replace('$04$', '$31$') },
    { username: 'di4' },
    { username: 'di5', passwordHash, disable: true },
    { username: 'di6', passwordHash, claims: { sub: 'root' } },
    { userId: 'no-name', passwordHash },
    null,
    { username: 'good', passwordHash },
  ];
  const before = await service.items();
  const dry = await importUsers(users, true);
  expect(await service.items()).toEqual(before);
  const results = await importUsers(users);
  expect(results).toEqual(dry);
  expect(results.map(({ reason, status }) => reason ?? status)).toEqual(
    [
      /username belongs/,
      /username belongs/,
      /verified the email/,
      /user id belongs/,
      /cost 31/,
      /passwordHash is required/,
      /"disable" is not/,
      /reserved/,
      /username is required/,
      /JSON object/,
      /imported/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(JSON.stringify([results, service.logs])).not.toContain(passwordHash.slice(-20));
  expect((await service.items()).length).toBe(before.length + 2);
  expect((await logIn(taken.email)).body.user_id).toBe(taken.userId);
});

test('a stop at its one write lets nobody in, and a rerun finishes', async () => {
  const user = { username: 'halfway', passwordHash, email: newEmail(), emailVerified: true };
  const { result } = await service.atCall(1, isWrite, finalError, () =>
    service.admin('importUsers', { users: [user] }),
  );
  expect([result.error, (await logIn(user.username)).status]).toEqual(['temporarily_unavailable', 401]);
  expect([await statusesOf([user]), (await logIn(user.email)).status]).toEqual([['imported'], 200]);
});

test('a table that takes only five calls at once gets every user', async () => {
  let inFlight = 0;
  service.intercept(async (_call, proceed) => {
    if (inFlight >= 5) return finalError();
    inFlight++;
    return proceed().finally(() => inFlight--);
  });
  async function send(users) {
    const { error, results } = await service.admin('importUsers', { users });
    if (error) throw new AdminError(error, 'Failed.');
    return results;
  }
  const users = Array.from({ length: 60 }, (_, index) => ({ username: `slow${index}`, passwordHash }));
  const onSlowdown = vi.fn();
  await new Pace(send, onSlowdown, Array(6).fill(0)).send(users);
  service.intercept();
  expect(onSlowdown).toHaveBeenCalled();
  expect(await statusesOf(users)).toEqual(Array(60).fill('exists'));
});

test('an account with no password lets nobody in until a reset', async () => {
  const username = newEmail();
  await importUsers([{ username, passwordHash: null }]);
  expect((await logIn(username)).status).toBe(401);
  await reset(await resetToken(username));
  expect((await logIn(username, NEW_PASSWORD)).status).toBe(200);
});

test('an id that already has sessions keeps its stored ban, and gets an imported ban or later claims', async () => {
  const [banned, kept] = [await service.newSession(), await service.newSession()];
  await service.admin('disableUser', { userId: 'was-banned' });
  await importUsers([
    { userId: banned.user_id, username: 'eve', passwordHash, disabled: true },
    { userId: kept.user_id, username: 'flo', passwordHash },
    { userId: 'was-banned', username: 'gus', passwordHash },
  ]);
  await service.admin('setClaims', { userId: kept.user_id, claims: { role: 'reader' } });
  expect([
    await service.fateOf(banned.refresh_token),
    (await logIn('eve')).status,
    (await logIn('gus')).status,
  ]).toEqual(['revoked', 401, 401]);
  expect(payloadOf((await service.refresh(kept.refresh_token)).body.access_token).role).toBe('reader');
});

test('a reset ends a session that outlived its lost account', async () => {
  const username = newEmail();
  const session = await service.admin('startSession', { userId: 'lost' });
  const item = (await service.items()).find(({ sk }) => sk.endsWith(session.session_id));
  await service.putItem({ ...item, epoch: 3 });
  service.advance(1);
  await importUsers([{ userId: 'lost', username, passwordHash }]);
  await reset(await resetToken(username));
  expect(await service.fateOf(session.refresh_token)).toBe('revoked');
});

test('an export is audited, has outside records, and leaves out an account whose signup failed', async () => {
  await service.admin('disableUser', { userId: 'outside-ban' });
  const { userId } = (await service.admin('createUser', { username: 'twice', password: PASSWORD })).user;
  // As an earlier release left it.
  const stored = (await service.items()).find((item) => item.userId === userId && item.sk === 'account');
  await service.putItem({ ...stored, ...accountKey('orphan'), userId: 'orphan' });
  const { users, cursor } = await service.exportPage();
  expect(users.filter(({ username }) => username === 'twice')).toMatchObject([{ userId }]);
  expect(users.find((user) => user.userId === 'outside-ban')).toMatchObject({ disabled: true });
  expect([cursor, service.auditOf('users_exported').at(-1).count]).toEqual([null, users.length]);
  expect(new Set(await statusesOf(users))).toEqual(new Set(['exists']));
});

test('an export from a restored table that is not there says so', async () => {
  expect(await service.exportPage({ restored: true })).toMatchObject({
    error_description: expect.stringMatching(/no table \w+-restored/),
  });
});

test('a ban that would not be applied is refused, and not passed over', async () => {
  await service.admin('setClaims', { userId: 'has-claims', claims: {} });
  expect(await importUsers([{ userId: 'has-claims', disabled: true }])).toMatchObject([
    { reason: expect.stringMatching(/without a ban/) },
  ]);
});

test('so is a ban that is added to the file after its account was imported', async () => {
  const user = { userId: 'banned-late', username: 'hal', passwordHash };
  expect([await statusesOf([user]), await statusesOf([{ ...user, disabled: true }])]).toEqual([
    ['imported'],
    ['refused'],
  ]);
});

test('a profile comes in and goes out, a stored one stays, and a faulty one is named', async () => {
  const profile = { name: '=Ann "A" Lee', picture: 'https://x.test/a.png', locale: 'pt-BR' };
  const user = (userId, fields) => ({ userId, username: userId, passwordHash, ...fields });
  await importUsers([{ userId: 'named-2', name: 'Own' }]);
  const results = await importUsers([
    user('named-1', profile),
    user('named-2', profile),
    user('named-3', { name: ' ', picture: null, locale: '' }),
    user('named-4', { name: 'a'.repeat(201) }),
    user('named-5', { picture: 'http://x.test/a.png' }),
    user('named-6', { locale: 'en US' }),
  ]);
  expect(results.slice(3).map(({ reason }) => reason.split(' must')[0])).toEqual([
    'name',
    'picture',
    'locale',
  ]);
  const { users } = await service.exportPage();
  const exported = (id) => users.find(({ userId }) => userId === id);
  expect([exported('named-1'), exported('named-2')]).toMatchObject([profile, { ...profile, name: 'Own' }]);
  expect([exported('named-3').name, exported('named-3').locale]).toEqual([undefined, undefined]);
});
