import { expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { useEmailService } from '../support/email-steps.ts';
import { payloadOf } from '../support/events.ts';
import { finalError } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { isWrite } from '../support/service-fixture.ts';

const { service, logIn, reset, resetToken, newEmail } = useEmailService({
  authenticatorArn: 'arn:aws:lambda:us-east-1:000000000000:function:directory',
});

/** A directory that takes any name for this user. It gives the names that it will have been asked about. */
function directory(reply, { password = PASSWORD, atTable = (_call, proceed) => proceed() } = {}) {
  const asked = [];
  service.intercept((call, proceed) => {
    if (call.service !== 'lambda') return atTable(call, proceed);
    asked.push(call.input.username);
    return json(200, call.input.password === password ? { migrate: true, ...reply } : { refused: true });
  });
  return asked;
}

test('a migrated user keeps id, password and claims, and the directory is not asked again', async () => {
  const email = newEmail();
  const asked = directory(
    { userId: 'sub-1', claims: { role: 'editor' }, email, emailVerified: true },
    { password: 'ﬁve①' },
  );
  for (const name of ['Ann', 'ann', email]) {
    const { body } = await logIn(name, 'ﬁve①');
    expect(payloadOf(body.access_token)).toMatchObject({ sub: 'sub-1', role: 'editor' });
  }
  expect([(await logIn('Ann', 'wrong')).status, asked]).toEqual([401, ['ann']]);
  expect(service.auditOf('user_migrated')).toMatchObject([{ userId: 'sub-1' }]);
});

test('after a reset the old password is dead, under any name that the directory knows', async () => {
  const email = newEmail();
  directory({ userId: 'sub-2', email });
  await logIn('bea');
  await reset(await resetToken(email, 'bea'));
  const statuses = [await logIn('bea'), await logIn('bea.alias'), await logIn('bea', NEW_PASSWORD)];
  expect(statuses.map(({ status }) => status)).toEqual([401, 401, 200]);
});

test('earlier sessions and stored claims stay, and a ban keeps the user out and unmigrated', async () => {
  await service.admin('setClaims', { userId: 'sub-3', claims: { plan: 'gold' } });
  const { refresh_token } = await service.admin('startSession', { userId: 'sub-3' });
  await service.admin('disableUser', { userId: 'sub-4' });
  service.advance(1);
  directory({ userId: 'sub-3', claims: { role: 'editor' } });
  expect(payloadOf((await logIn('cy')).body.access_token)).toMatchObject({ plan: 'gold', role: 'editor' });
  expect(await service.fateOf(refresh_token)).toBe('ok');
  directory({ userId: 'sub-4' });
  expect([(await logIn('di')).status, await service.admin('findUser', { username: 'di' })]).toEqual([
    401,
    { user: null },
  ]);
});

test('a built-in account of that name neither logs in nor is taken over', async () => {
  const { username, userId } = await service.newUser();
  directory({ userId: 'sub-5' }, { password: NEW_PASSWORD });
  expect([(await logIn(username)).status, (await logIn(username, NEW_PASSWORD)).body.user_id]).toEqual([
    401,
    'sub-5',
  ]);
  expect((await service.admin('findUser', { username })).user.userId).toBe(userId);
});

test('a user who was imported with no password gets theirs at the first login', async () => {
  await service.admin('importUsers', { users: [{ userId: 'sub-6', username: 'eve', passwordHash: null }] });
  const asked = directory({ userId: 'sub-6' });
  expect([(await logIn('eve')).status, (await logIn('eve')).status, asked]).toEqual([200, 200, ['eve']]);
});

test('two first logins at once both succeed', async () => {
  directory({ userId: 'sub-7' });
  expect((await Promise.all([logIn('flo'), logIn('flo')])).map(({ body }) => body.user_id)).toEqual([
    'sub-7',
    'sub-7',
  ]);
});

test('a failure at any write leaves the user able to log in and be migrated', async () => {
  for (let n = 1, writes = 1; writes >= n - 1; n++) {
    writes = 0;
    const user = { userId: `sub-failing-${n}`, email: newEmail(), emailVerified: true };
    directory(user, {
      atTable: (call, proceed) => (isWrite(call) && ++writes === n ? finalError() : proceed()),
    });
    await logIn(`failing${n}`);
    directory(user);
    expect((await logIn(`failing${n}`)).status).toBe(200);
    expect((await service.admin('findUser', { username: user.email })).user.userId).toBe(user.userId);
  }
});

test('a yes that arrives after the user was deleted stores nothing', async () => {
  service.intercept(async (call, proceed) => {
    if (call.service !== 'lambda') return proceed();
    await service.admin('deleteUser', { userId: 'sub-8' });
    return json(200, { userId: 'sub-8', migrate: true });
  });
  expect([(await logIn('gus')).status, await service.admin('findUser', { userId: 'sub-8' })]).toEqual([
    503,
    { user: null },
  ]);
});

test("a directory's Bob does not shut out its bob, and asking about bob is always a guess", async () => {
  directory({ userId: 'sub-Bob' });
  await logIn('Bob');
  directory({ userId: 'sub-bob' }, { password: NEW_PASSWORD });
  const logins = [await logIn('bob', NEW_PASSWORD), await logIn('Bob')];
  expect(logins.map(({ body }) => body.user_id)).toEqual(['sub-bob', 'sub-Bob']);

  service.intercept((call, proceed) =>
    call.service === 'lambda' ? json(200, { unavailable: true }) : proceed(),
  );
  const statuses = [];
  for (let n = 0; n < 11; n++) statuses.push((await service.login('bob', { password: 'wrong' })).status);
  expect(statuses).toEqual([...Array(10).fill(503), 429]);
});

test('the answer may name the account, so that both its names go on working', async () => {
  const email = newEmail();
  const asked = directory({ userId: 'sub-9', username: 'Cat', email, emailVerified: true });
  expect([(await logIn(email)).status, (await logIn('cat')).status, asked]).toEqual([200, 200, [email]]);
});

test('claims that are too large together are not stored', async () => {
  const big = 'x'.repeat(1200);
  await service.admin('importUsers', {
    users: [{ userId: 'sub-10', username: 'hal', passwordHash: null, claims: { a: big } }],
  });
  directory({ userId: 'sub-10', claims: { b: big } });
  expect((await logIn('hal')).status).toBe(503);
  directory({ userId: 'sub-10' });
  expect((await logIn('hal')).status).toBe(200);
});

test("a look-alike that the directory has verified is not taken for its owner's proof", async () => {
  directory({ userId: 'sub-alike', email: '\u200bchief@corp.example', emailVerified: true });
  await logIn('alike');
  const { user } = await service.admin('findUser', { userId: 'sub-alike' });
  expect(user).toMatchObject({ email: 'chief@corp.example', emailVerified: false });

  directory({ userId: 'sub-alike-2', emailVerified: true });
  await logIn('ｃeo@corp.example');
  const named = await service.admin('findUser', { userId: 'sub-alike-2' });
  expect(named.user).toMatchObject({ email: 'ceo@corp.example', emailVerified: false });
});

test.each([
  ["d'arcy", 'd’arcy'],
  ['l’ane', "l'ane"],
  ["o'neil@corp.example", 'o’neil@corp.example'],
])('with %s migrated, the directory still says who %s is', async (first, second) => {
  directory({ userId: first, emailVerified: true });
  await logIn(first);
  const asked = directory({ userId: second, migrate: false });
  expect([(await logIn(first)).body.user_id, (await logIn(second)).body.user_id]).toEqual([first, second]);
  expect(asked).toEqual([second]);
});

test("another account's address stays unverified, and the name is never given up meanwhile", async () => {
  const [email, owner] = [newEmail(), await service.newUser()];
  await service.admin('setEmail', { userId: owner.userId, email, verified: true });
  directory({ userId: 'sub-11', email, emailVerified: true });
  const before = service.calls.length;
  expect((await logIn('ida')).body.user_id).toBe('sub-11');
  // A parallel first login could be about to store the account under that claim.
  const givesUpName = ({ input }) => input.UpdateExpression === 'REMOVE #userId';
  expect(service.calls.slice(before).filter(givesUpName)).toEqual([]);
  expect((await service.admin('findUser', { username: 'ida' })).user).toMatchObject({
    userId: 'sub-11',
    emailVerified: false,
  });
  expect((await service.admin('findUser', { username: email })).user.userId).toBe(owner.userId);
});

test('a migrated user keeps what is usable of their profile, which needs migrate', async () => {
  directory({ userId: 'sub-named', name: 'Ann Lee', migrate: false });
  expect((await logIn('named')).status).toBe(503);
  directory({ userId: 'sub-named', name: 'Ann Lee', picture: 'http://x.test/a.png', locale: 'en_GB' });
  expect((await logIn('named')).status).toBe(200);
  const { user } = await service.admin('findUser', { userId: 'sub-named' });
  expect(user).toMatchObject({ name: 'Ann Lee', picture: null, locale: 'en-GB' });
});
