import { randomUUID } from 'node:crypto';
import { afterAll, describe, expect, test } from 'vitest';
import { createAdminClient } from '../../client/admin.ts';
import { startBaton } from '../support/baton.ts';
import { ADMIN_ARN, folderWith, runBaton } from '../support/command.ts';
import { payloadOf } from '../support/events.ts';
import { startLambda } from '../support/loopback.ts';

/** Its spaces and its accent must survive the way through a pipe. */
const AWKWARD_PASSWORD = ' zoë keeps her spaces ';

const baton = await startBaton({ guessLimits: { perUsernameAndAddress: 1 } });
const admin = createAdminClient({ endpoint: baton.url });
afterAll(() => baton.stop());

const run = (args, options) => runBaton([...args, '--port', new URL(baton.url).port], options);
const json = async (args, options) => JSON.parse((await run([...args, '--json'], options)).stdout);
const newName = () => `user-${randomUUID()}`;
const newUser = async (username = newName()) =>
  (await admin.createUser({ username, password: AWKWARD_PASSWORD })).user;
const stored = async ({ userId }) => (await admin.findUser({ userId })).user;
const liveSessions = async ({ userId }) => (await admin.listSessions({ userId })).sessions;

async function loginStatus(username, password) {
  const body = JSON.stringify({ username, password });
  const headers = { 'content-type': 'application/json' };
  return (await fetch(`${baton.url}/auth/login`, { method: 'POST', headers, body })).status;
}

test('the first user after a deploy is one command', async () => {
  const lambda = await startLambda(async ({ action, ...input }) => ({ body: await admin[action](input) }));
  const { code, stdout } = await runBaton(['users', 'create', 'Alice', '--claims', '{"role":"admin"}'], {
    input: `${AWKWARD_PASSWORD}\n`,
    cwd: folderWith({ 'cdk-outputs.json': { Baton: { AdminFunctionArn: ADMIN_ARN } } }),
    env: { AWS_ENDPOINT_URL: lambda.url },
  });
  await lambda.stop();
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Created alice \(btu_[0-9a-f]{32}\)\.\n$/);
  expect(await loginStatus('alice', AWKWARD_PASSWORD)).toBe(200);
  expect((await run(['users', 'show', 'ALICE'])).stdout).toMatch(/^Claims +{"role":"admin"}$/m);
});

describe('passwords', () => {
  test.each([
    ['no line end', AWKWARD_PASSWORD],
    ['blank lines after it', `${AWKWARD_PASSWORD}\n \n\n`],
    ['a byte-order mark and CRLF', `\ufeff${AWKWARD_PASSWORD}\r\n`],
    ['UTF-16', Buffer.from(`\ufeff${AWKWARD_PASSWORD}\r\n`, 'utf16le')],
  ])('are read from standard input with %s', async (_name, input) => {
    const username = newName();
    const { stderr } = await run(['users', 'create', username], { input });
    expect(stderr).toContain('spaces around the password');
    expect(await loginStatus(username, AWKWARD_PASSWORD)).toBe(200);
  });

  test.each([
    ['nothing', '\n', /holds no password/],
    ['two lines', `${AWKWARD_PASSWORD}\nmore\n`, /several lines/],
    ['a legacy code page', Buffer.from(AWKWARD_PASSWORD, 'latin1'), /not UTF-8/],
    ['a flood', 'x'.repeat(100_000), /too long/],
  ])('are not guessed from %s', async (_name, input, message) => {
    const { code, stderr } = await run(['users', 'create', newName()], { input });
    expect(code).toBe(2);
    expect(stderr).toMatch(message);
  });

  test.each(['hunter2', '--password=hunter2', '-phunter2'])(
    'are refused as the argument %s',
    async (argument) => {
      const { code, stderr } = await run(['users', 'create', newName(), argument], {
        input: AWKWARD_PASSWORD,
      });
      expect(code).toBe(2);
      expect(stderr).not.toContain('hunter2');
    },
  );

  test('are typed twice at a terminal, unseen', async () => {
    const username = newName();
    const create = (again) =>
      run(['users', 'create', username], {
        answers: [
          ['Password:', `${AWKWARD_PASSWORD}\r`],
          ['Once more:', `${again}\r`],
        ],
      });
    expect(await create('a slip of the finger')).toMatchObject({ code: 2, stdout: '' });
    const { stdout, stderr } = await create(AWKWARD_PASSWORD);
    expect(stdout + stderr).not.toContain('spaces');
    expect(await loginStatus(username, AWKWARD_PASSWORD)).toBe(200);
  });

  test('can be replaced', async () => {
    const { username } = await newUser();
    await run(['users', 'set-password', username, '--yes'], { input: 'quite another password' });
    expect(await loginStatus(username, 'quite another password')).toBe(200);
  });
});

test('a user who is locked out can be unlocked, and an unknown one is no success', async () => {
  const { username } = await newUser();
  await loginStatus(username, 'a wrong guess');
  expect(await loginStatus(username, AWKWARD_PASSWORD)).toBe(429);
  expect((await run(['users', 'unlock', username])).stdout).toContain(`Unlocked ${username} (btu_`);
  expect(await loginStatus(username, AWKWARD_PASSWORD)).toBe(200);
  expect((await run(['users', 'unlock', newName()])).code).toBe(3);
});

test('a profile can be given, changed and removed, and stays text', async () => {
  const [username, name] = [newName(), 'Zoë\u200b "Z"'];
  await run(['users', 'create', username, '--name', name, '--locale', 'de_CH'], { input: AWKWARD_PASSWORD });
  expect((await run(['users', 'show', username])).stdout).toMatch(/^Name +Zoë\\u200b "Z"\nLocale +de-CH$/m);
  expect((await run(['users', 'list', '--all'])).stdout).toContain(`"Zoë\\u200b \\"Z\\""  ${username}\n`);
  await run(['users', 'set-profile', username, '--name', '字'.repeat(200)]);
  expect((await run(['users', 'list', '--all'])).stdout).toContain(`"${'字'.repeat(39)}…"  ${username}\n`);
  const picture = 'https://example.com/z.png';
  const { user } = await json(['users', 'set-profile', username, '--name=', '--picture', picture]);
  expect(user).toMatchObject({ name: null, picture, locale: 'de-CH' });
  expect((await run(['users', 'set-profile', username])).code).toBe(2);
});

describe('naming a user', () => {
  test("a name that is another user's id acts on neither until it is told which", async () => {
    const victim = await newUser();
    const impostor = await newUser(victim.userId);
    const grant = (...flags) => run(['users', 'set-claims', victim.userId, '{"role":"admin"}', ...flags]);
    expect(await grant()).toMatchObject({ code: 2, stderr: expect.stringContaining('names two users') });
    await grant('--id');
    expect((await stored(victim)).claims).toEqual({ role: 'admin' });
    expect((await stored(impostor)).claims).toEqual({});
    expect(await json(['users', 'show', victim.userId, '--username'])).toEqual({ user: impostor });
  });

  test('an outside id that has only sessions counts as a user', async () => {
    const userId = newName();
    await admin.startSession({ userId });
    expect((await json(['sessions', 'list', userId])).sessions).toHaveLength(1);
    await newUser(userId);
    expect((await run(['sessions', 'list', userId])).code).toBe(2);
  });

  test('an unknown name is not banned as an outside id unless --id says so', async () => {
    const userId = newName();
    expect((await run(['users', 'disable', userId, '--yes'])).code).toBe(3);
    expect(await stored({ userId })).toBeNull();
    expect(await json(['users', 'disable', userId, '--yes', '--id'])).toMatchObject({
      user: { disabled: true },
    });
    expect(await json(['users', 'enable', userId])).toMatchObject({ user: { disabled: false } });
  });
});

describe('destructive steps', () => {
  test.each([
    'users delete USER',
    'users disable USER',
    'users set-password USER',
    'sessions end USER SESSION',
    'sessions end-all USER',
  ])('"%s" needs --yes where there is no terminal', async (line) => {
    const user = await newUser();
    const { session_id } = await admin.startSession({ userId: user.userId });
    const args = line.replace('USER', user.username).replace('SESSION', session_id).split(' ');
    const input = 'yes, and a password too\n';
    expect(await run(args, { input })).toMatchObject({ code: 2, stderr: expect.stringContaining('--yes') });
    expect(await liveSessions(user)).toHaveLength(1);
    expect((await run([...args, '--yes'], { input })).code).toBe(0);
    expect(await liveSessions(user)).toEqual([]);
  });

  test.each([
    ['Enter alone', '\r', 130],
    ['Ctrl-C', '\x03', 130],
    ['y', 'y\r', 0],
  ])('at a terminal, %s decides', async (_name, keys, exitCode) => {
    const user = await newUser();
    const { code, stderr } = await run(['users', 'delete', user.username], { answers: [['y/N', keys]] });
    expect(code).toBe(exitCode);
    expect(stderr).toContain(`Delete ${user.username}`);
    expect(await stored(user)).toEqual(exitCode === 0 ? null : user);
  });

  test('keys are rotated freely, and revoked only when confirmed', async () => {
    const { keys } = await json(['keys', 'rotate']);
    expect(keys.map(({ status }) => status)).toEqual(['signing', 'pending']);
    expect((await run(['keys', 'revoke'])).code).toBe(2);
    expect((await run(['keys', 'list'])).stdout).toContain(keys[0].kid);
    const [fresh, ...others] = (await json(['keys', 'revoke', '--yes'])).keys;
    expect(others).toEqual([]);
    expect(keys.map(({ kid }) => kid)).not.toContain(fresh.kid);
    // Until then, later tests could get a token signed with the revoked key.
    await baton.advance(30);
  });
});

describe('sessions', () => {
  test('a started session works and keeps data from a file', async () => {
    const { username } = await newUser();
    const started = await json(['sessions', 'start', username, '--claims', '{"plan":"pro"}']);
    const headers = { authorization: `Bearer ${started.access_token}` };
    const reply = await fetch(`${baton.url}/auth/session`, { headers });
    expect(await reply.json()).toMatchObject({ claims: { plan: 'pro' } });

    const cwd = folderWith({ 'cart.json': '\ufeff{"cart": ["zoë"]}\r\n' });
    await run(['sessions', 'set-data', username, started.session_id, '@cart.json'], { cwd });
    expect(await json(['sessions', 'get-data', username, started.session_id])).toEqual({
      data: { cart: ['zoë'] },
    });
  });

  test("some claims are changed, one session gets its own, and the list shows each session's", async () => {
    const { username, userId } = await newUser();
    await admin.setClaims({ userId, claims: { staff: true, beta: true, plan: 'free' } });
    const { session_id } = await admin.startSession({ userId, pinnedClaims: { desk: 7 } });
    const update = ['users', 'update-claims', username];
    const { stdout } = await run([...update, '--set', '{"a":1}', '--remove', 'staff', '--remove', 'beta']);
    expect(stdout).toContain('Now     {"plan":"free","a":1}');
    expect((await run(update)).code).toBe(2);
    await run(['sessions', 'set-claims', username, session_id, '{"workspace":"b"}']);
    expect((await run(['sessions', 'list', username])).stdout).toMatch(
      /own claims +\{"workspace":"b"\}\n\w+ +pinned claims +\{"desk":7\}/,
    );
  });

  test('a started session takes pinned claims and a lifetime in seconds', async () => {
    const start = ['sessions', 'start', (await newUser()).username, '--pinned-claims', '{"act":"support"}'];
    const { access_token, expires_in } = await json([...start, '--expires-in', '60']);
    expect(payloadOf(access_token).act).toBe('support');
    expect(expires_in).toBeLessThanOrEqual(60);
    expect(await run([...start, '--expires-in', '1h'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('seconds'),
    });
  });

  test('ending a session that does not exist is no success', async () => {
    const { username } = await newUser();
    expect((await run(['sessions', 'end', username, '0'.repeat(32), '--yes'])).code).toBe(3);
  });
});

test("users' text can't drive the terminal from a table, JSON or an error", async () => {
  const hostile = 'a\x1b[2J\x9b2J\u202e\rb';
  const { userId } = await newUser();
  await admin.startSession({ userId, deviceName: hostile, pinnedClaims: { hostile } });
  await admin.setClaims({ userId, claims: { [hostile]: hostile } });
  for (const args of [
    ['sessions', 'list', userId],
    ['sessions', 'list', userId, '--json'],
    ['users', 'show', userId],
    ['users', 'show', userId, '--json'],
    ['users', 'show', hostile],
    ['users', hostile],
  ]) {
    const { stdout, stderr } = await run(args);
    expect(stdout + stderr).toContain('2J');
    expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  }
});

test.each([
  ['JSON that a shell has unquoted', '{role:admin}', 2, /not valid JSON.*\n.*Quote it/],
  ['a list', '["admin"]', 2, /must be a JSON object/],
  ['a number that would be rounded', '{"tenant":12345678901234567890}', 2, /too large/],
  ['a number that would become null', '{"tenant":1e400}', 2, /as a string/],
  ['a missing file', '@claims.json', 2, /no file claims.json/],
  ['a reserved name', '{"sub":"root"}', 1, /invalid_request/],
])('claims given as %s are refused', async (_name, claims, exitCode, message) => {
  const { code, stderr } = await run(['users', 'set-claims', newName(), claims, '--id']);
  expect(code).toBe(exitCode);
  expect(stderr).toMatch(message);
});
