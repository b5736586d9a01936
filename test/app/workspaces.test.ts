// Runs the code of the guide to workspaces, as the page has it.
import { hash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { stripTypeScriptTypes } from 'node:module';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createSessionClient } from '../../client/session/index.ts';
import { startLocalApp } from '../../tools/testing/index.ts';
import { PASSWORD } from '../support/password.ts';
import { copyProject, ROOT } from './project.ts';

const page = readFileSync(join(ROOT, 'docs/guides/workspaces.md'), 'utf8');
const blocks = [...page.matchAll(/^```ts\n(?:\/\/ (\S+)\n)?(.*?)^```/gms)];
const files = Object.fromEntries(blocks.map(([, name, code]) => [name, code]));

/** What the test does when the page's function next comes to a step. */
const orders = new Map();
const stops = createServer(async (request, response) => {
  response.end(await orders.get(request.url.slice(1))?.shift()?.());
}).listen(0, '127.0.0.1');
await once(stops, 'listening');
const before = (step, action) => orders.set(step, [action]);

/** Runs one request up to a step, then all of another, and then the rest of the first. */
async function overtaken(step, slow, fast) {
  const reached = Promise.withResolvers();
  const overtaking = reached.promise.then(fast);
  before(step, async () => {
    reached.resolve();
    await Promise.allSettled([overtaking]);
  });
  const reply = await slow();
  expect(orders.get(step), `it never came to ${step}`).toEqual([]);
  return [reply, await overtaking];
}

const project = copyProject('workspaces');
for (const name of ['@aws-sdk/client-dynamodb', '@aws-sdk/lib-dynamodb']) project.install(name);
project.write('api/members.ts', files['api/members.ts']);
project.write('api/routes.ts', `${files['api/routes.ts']}export { admin };`);
// Tokens have `auth_time` only with step-up.
const stack = files['lib/hello-stack.ts'].replace('selfSignUp', 'stepUp: true, selfSignUp');
project.write(
  'app.ts',
  `import { App, Stack } from 'aws-cdk-lib';
  const stack = new Stack(new App(), 'Team');
  ${stack.replace('api/routes.ts', 'api/held.ts')}
  api.addEnvironment('STOPS', 'http://127.0.0.1:${stops.address().port}');
  const dump = new NodejsFunction(stack, 'Dump', { ...shared, entry: 'api/dump.ts' });
  for (const table of [members, invites]) table.grantReadData(dump);
  service.api.addRoutes({ path: '/dump', integration: new HttpLambdaIntegration('Dump', dump) });`,
);
const app = await startLocalApp({ cwd: project.path });
afterAll(() => {
  stops.close();
  return app.stop().finally(project.remove);
});

/** Node has one set of locks, where each browser has its own. */
function loadPageCode() {
  const code = files['web/workspaces.ts'].replaceAll("'workspace'", `'${randomUUID()}'`);
  return import(`data:text/javascript,${encodeURIComponent(stripTypeScriptTypes(code))}`);
}

const form = (method, fields) => ({ method, body: new URLSearchParams(fields) });
const statusOf = async (reply) => (await reply).status;
const advance = (advance_seconds) =>
  fetch(`${app.url}/_local/clock`, { method: 'POST', body: JSON.stringify({ advance_seconds }) });
const stored = async () => (await fetch(`${app.url}/dump`)).json();

async function jsonOf(pending) {
  const reply = await pending;
  expect(reply.status, app.log.slice(-8).join('\n')).toBe(200);
  return reply.json();
}

async function newDevice({ userId, email }) {
  const auth = createSessionClient({ baseUrl: app.url, transport: 'bearer' });
  await auth.adoptSession(await app.admin.startSession({ userId }));
  const { fetchIn } = await loadPageCode();
  // Node's fetch takes no bare path.
  const send = (path, init) => auth.fetch(app.url + path, init);
  const call = (...request) => fetchIn({ ...auth, fetch: send }, ...request);
  return {
    userId,
    email,
    auth,
    send,
    call,
    claims: async () => (await auth.refresh().then(auth.getSession)).claims,
    workspaces: () => jsonOf(send('/workspaces')),
    create: async () => (await jsonOf(send('/workspaces', { method: 'POST' }))).workspace,
    open: (workspace, fields) => send(`/workspaces/${workspace}/open`, form('POST', fields)),
    /** With the session as it is, where `call` would switch. */
    look: (workspace) => statusOf(send(`/workspaces/${workspace}/members`)),
    invite: (workspace, email, role) => call(workspace, '/invitations', form('POST', { email, role })),
    setRole: (workspace, whose, role) => call(workspace, `/members/${whose.userId}`, form('PUT', { role })),
    remove: (workspace, whom) => call(workspace, `/members/${whom.userId}`, { method: 'DELETE' }),
  };
}

async function newUser({ email = `${randomUUID()}@example.com`, verified = true } = {}) {
  const { userId } = (await app.admin.createUser({ username: randomUUID(), password: PASSWORD })).user;
  await app.admin.setEmail({ userId, email, verified });
  return newDevice({ userId, email });
}

const [olga, ada, max] = [await newUser(), await newUser(), await newUser()];

const invitation = (workspace, guest, role = 'member', sender = olga) =>
  jsonOf(sender.invite(workspace, guest.email, role));

/** A new workspace of Olga's, which these others have joined and have open. */
async function workspaceWith(...guests) {
  const workspace = await olga.create();
  for (const [guest, role] of guests)
    await jsonOf(guest.open(workspace, await invitation(workspace, guest, role)));
  return workspace;
}

async function rolesIn(workspace) {
  const members = await jsonOf(olga.call(workspace, '/members'));
  return Object.fromEntries(members.map(({ userId, role }) => [userId, role]));
}

test("the page's code has about 150 lines, besides comments and blank ones, and no long line", () => {
  const lines = blocks.flatMap(([, , code]) => code.split('\n'));
  expect(lines.filter((line) => !/^\s*($|\/\/|\/\*\*.*\*\/$)/.test(line)).length).toBeLessThanOrEqual(160);
  expect(lines.filter((line) => line.length > 110)).toEqual([]);
});

describe('a switch', () => {
  test('moves one device between two roles, in the same session and with no new sign-in', async () => {
    const laptop = await newUser();
    const [own, joined] = [await laptop.create(), await workspaceWith([laptop, 'member'])];
    expect(await laptop.workspaces()).toHaveLength(2);
    const phone = await newDevice(laptop);
    await jsonOf(phone.call(joined, '/members'));
    const [state, { auth_time }] = [laptop.auth.getState(), await laptop.claims()];
    expect(auth_time).toEqual(expect.any(Number));
    await advance(2);

    await jsonOf(laptop.call(own, '/members'));
    expect(await laptop.claims()).toMatchObject({ workspace: own, role: 'owner', auth_time });
    expect(await phone.claims()).toMatchObject({ workspace: joined, role: 'member' });
    expect([await laptop.look(joined), await phone.look(joined)]).toEqual([403, 200]);
    await jsonOf(laptop.call(joined, '/members'));
    expect(await laptop.claims()).toMatchObject({ workspace: joined, role: 'member', auth_time });
    expect(laptop.auth.getState()).toEqual(state);
  });

  test("waits for the device's other calls, whose token it would outdate", async () => {
    const { fetchIn } = await loadPageCode();
    const besideEachSwitch = [];
    let underWay = 0;
    function fetch(path, init) {
      if (path.endsWith('/open')) besideEachSwitch.push(underWay);
      underWay++;
      return max.send(path, init).finally(() => underWay--);
    }
    const workspaces = [await max.create(), await max.create()];
    const calls = workspaces.map((each) => statusOf(fetchIn({ ...max.auth, fetch }, each, '/members')));
    expect(await Promise.all(calls)).toEqual([200, 200]);
    expect(besideEachSwitch).toEqual([0, 0]);
  });

  test("into another's workspace is refused, and owning one gives nothing in another", async () => {
    const [own, foreign] = [await max.create(), await workspaceWith()];
    await jsonOf(max.open(own));
    expect(await statusOf(max.call(foreign, '/members'))).toBe(403);
    expect(await statusOf(max.invite(foreign, ada.email, 'member'))).toBe(403);
    expect(await max.claims()).toMatchObject({ workspace: own });
  });
});

test('the backend may call no admin action but its two', async () => {
  before('transactWrite', () => 'overreach');
  const workspace = await workspaceWith();
  expect(await statusOf(max.open(workspace, await invitation(workspace, max)))).toBe(500);
  await expect.poll(() => app.log.join('\n')).toContain('action_not_allowed');
});

describe('roles', () => {
  test('the authorizer keeps a plain member from the routes of owners and admins', async () => {
    const workspace = await workspaceWith([ada, 'admin'], [max, 'member']);
    for (const reply of [
      await max.invite(workspace, 'a@example.com', 'member'),
      await max.remove(workspace, ada),
    ])
      expect([reply.status, await reply.json()]).toEqual([403, { message: 'Forbidden' }]);
    await jsonOf(ada.invite(workspace, 'a@example.com', 'admin'));
  });

  test('nobody hands out or takes away more than their own, or changes their own', async () => {
    const workspace = await workspaceWith([ada, 'admin'], [max, 'member']);
    const roles = await rolesIn(workspace);
    for (const attempt of [
      () => ada.invite(workspace, 'a@example.com', 'owner'),
      () => ada.setRole(workspace, max, 'owner'),
      () => ada.setRole(workspace, olga, 'member'),
      () => ada.remove(workspace, olga),
      () => olga.remove(workspace, olga),
      () => olga.setRole(workspace, max, ''),
      () => olga.setRole(workspace, { userId: 'stranger' }, 'member'),
    ])
      expect(await statusOf(attempt()), String(attempt)).toBe(403);
    expect(await rolesIn(workspace)).toEqual(roles);
  });

  test('an admin does not remove someone who became an owner meanwhile', async () => {
    const workspace = await workspaceWith([ada, 'admin'], [max, 'member']);
    const promote = () => olga.setRole(workspace, max, 'owner');
    const replies = await overtaken('transactWrite', () => ada.remove(workspace, max), promote);
    expect(replies.map(({ status }) => status)).toEqual([403, 200]);
    expect(await rolesIn(workspace)).toHaveProperty(max.userId, 'owner');
  });

  test('of two owners who remove each other at once, one stays', async () => {
    const workspace = await workspaceWith([ada, 'owner']);
    await overtaken(
      'transactWrite',
      () => ada.remove(workspace, olga),
      () => olga.remove(workspace, ada),
    );
    expect(await rolesIn(workspace)).toEqual({ [olga.userId]: 'owner' });
  });
});

describe('a removal', () => {
  test('holds at once on every device, signs nobody out and leaves other workspaces alone', async () => {
    const laptop = await newUser();
    const [own, workspace] = [await laptop.create(), await workspaceWith([laptop, 'admin'])];
    const [phone, tablet] = [await newDevice(laptop), await newDevice(laptop)];
    await jsonOf(phone.call(workspace, '/members'));
    await jsonOf(tablet.call(own, '/members'));

    await jsonOf(olga.remove(workspace, laptop));
    for (const device of [laptop, phone]) {
      expect(await device.look(workspace)).toBe(403);
      expect(await statusOf(device.open(workspace))).toBe(403);
      expect(await device.claims()).not.toHaveProperty('role');
    }
    expect(await tablet.look(own)).toBe(200);
    await jsonOf(laptop.call(own, '/members'));
    expect(await laptop.workspaces()).toMatchObject([{ workspace: own }]);
    expect(await rolesIn(workspace)).toEqual({ [olga.userId]: 'owner' });
  });

  test('or a demotion is logged with who did it, and reaches the token', async () => {
    const workspace = await workspaceWith([ada, 'admin']);
    await jsonOf(olga.open(workspace));
    const from = app.log.length;
    await jsonOf(olga.setRole(workspace, ada, 'member'));
    const line = new RegExp(`session_claims_changed(?=.*userId=${ada.userId})(?=.*actor=${olga.userId})`);
    await expect.poll(() => app.log.slice(from).join('\n')).toMatch(line);
    expect(await ada.look(workspace)).toBe(200);
    expect(await ada.claims()).toMatchObject({ workspace, role: 'member' });
    expect(await statusOf(ada.invite(workspace, 'a@example.com', 'member'))).toBe(403);
  });

  describe.each([
    ['removed', (workspace) => olga.remove(workspace, ada), 403],
    ['demoted', (workspace) => olga.setRole(workspace, ada, 'member'), 200],
  ])('leaves a %s admin no power, though the token still says admin,', (_, change, afterSwitching) => {
    async function expectNoPower(workspace) {
      expect(await ada.claims()).toMatchObject({ workspace, role: 'admin' });
      const invite = form('POST', { email: 'a@example.com', role: 'member' });
      expect(await statusOf(ada.send(`/workspaces/${workspace}/invitations`, invite))).toBe(403);
      expect(await ada.look(workspace)).toBe(403);
      expect(await statusOf(ada.call(workspace, '/members'))).toBe(afterSwitching);
    }

    test('if their switch lands last', async () => {
      const workspace = await workspaceWith([ada, 'admin']);
      const replies = await overtaken(
        'setSessionClaims',
        () => ada.open(workspace),
        () => change(workspace),
      );
      expect(replies.map(({ status }) => status)).toEqual([200, 200]);
      await expectNoPower(workspace);
    });

    test('if the function dies after its write', async () => {
      const workspace = await workspaceWith([ada, 'admin']);
      before('setSessionClaims', () => 'die');
      expect(await statusOf(change(workspace))).toBe(500);
      await expectNoPower(workspace);
    });
  });

  test('follows the deletion of a user, and no other event', async () => {
    const user = await newUser();
    const { userId } = user;
    const rows = async () => {
      await app.settle();
      return (await stored()).members.filter((row) => row.userId === userId);
    };
    const [workspace] = [await workspaceWith([user, 'admin']), await user.create()];
    await olga.remove(await workspaceWith([user, 'member']), user);
    await app.admin.setProfile({ userId, name: 'Dee' });
    expect(await rows()).toHaveLength(3);
    await app.admin.deleteUser({ userId });
    expect(await statusOf(user.send('/workspaces', { method: 'POST' }))).toBe(401);
    expect(await rows()).toEqual([]);
    expect(await rolesIn(workspace)).toEqual({ [olga.userId]: 'owner' });
  });
});

describe('an invitation', () => {
  test('is stored as a hash, and needs its token, its workspace and its verified address', async () => {
    const [workspace, other] = [await workspaceWith(), await workspaceWith()];
    expect(await statusOf(olga.invite(workspace, 'Eve', 'member'))).toBe(400);
    const { token } = await invitation(workspace, { email: ' Eve+Work@Example.com ' }, 'admin');
    const { invites } = await stored();
    expect(invites.map(({ tokenHash }) => tokenHash)).toContain(hash('sha256', token));
    expect(JSON.stringify([invites, app.log])).not.toContain(token);

    const eve = await newUser({ email: 'eve+work@example.com', verified: false });
    for (const user of [eve, max]) expect(await statusOf(user.open(workspace, { token }))).toBe(403);
    await app.admin.setEmail({ userId: eve.userId, email: eve.email, verified: true });
    await eve.auth.refresh();
    expect(await statusOf(eve.open(workspace, { token: hash('sha256', token) }))).toBe(403);
    expect(await statusOf(eve.open(other, { token }))).toBe(403);
    expect(await jsonOf(eve.open(workspace, { token }))).toMatchObject({ role: 'admin' });
  });

  test('admits one account, when two that have had the address accept it at once', async () => {
    const [workspace, first] = [await workspaceWith(), await newUser()];
    const sent = await invitation(workspace, first);
    // Its token keeps the address for some minutes.
    await app.admin.setEmail({ userId: first.userId, email: null });
    const second = await newUser({ email: first.email });
    const replies = await overtaken(
      'transactWrite',
      () => first.open(workspace, sent),
      () => second.open(workspace, sent),
    );
    expect(replies.map(({ status }) => status)).toEqual([403, 200]);
    expect(await rolesIn(workspace)).toEqual({ [olga.userId]: 'owner', [second.userId]: 'member' });
  });

  test('answers both clicks of a double click', async () => {
    const workspace = await workspaceWith();
    const sent = await invitation(workspace, max);
    const accept = () => statusOf(max.open(workspace, sent));
    expect(await overtaken('transactWrite', accept, accept)).toEqual([200, 200]);
  });

  test.each([
    ['die', 'transactWrite'],
    ['conflict', 'transactWrite'],
    ['die', 'setSessionClaims'],
  ])('is not refused, and can be sent again, after "%s" at %s', async (failure, step) => {
    const workspace = await workspaceWith();
    const sent = await invitation(workspace, max);
    before(step, () => failure);
    expect(await statusOf(max.open(workspace, sent))).toBe(500);
    await jsonOf(max.open(workspace, sent));
    expect(await max.look(workspace)).toBe(200);
  });

  test('is replaced by a later one, even while it is being accepted', async () => {
    const workspace = await workspaceWith();
    const first = await invitation(workspace, max, 'owner');
    const [reply, second] = await overtaken(
      'transactWrite',
      () => max.open(workspace, first),
      () => invitation(workspace, max),
    );
    expect(reply.status).toBe(403);
    expect(await jsonOf(max.open(workspace, second))).toMatchObject({ role: 'member' });
  });

  test('from before a removal lets nobody back in, used or not, but a later one does', async () => {
    const workspace = await workspaceWith();
    const used = await invitation(workspace, max);
    await jsonOf(max.open(workspace, used));
    const spare = await invitation(workspace, max, 'owner');
    expect(await jsonOf(max.open(workspace, spare))).toMatchObject({ role: 'member' });
    const [late] = await overtaken(
      'transactWrite',
      () => max.open(workspace, spare),
      () => olga.remove(workspace, max),
    );
    expect(late.status).toBe(403);
    for (const old of [used, spare]) expect(await statusOf(max.open(workspace, old))).toBe(403);
    await jsonOf(max.open(workspace, await invitation(workspace, max)));
  });

  test('is void once its sender has been removed, even if they come back', async () => {
    const workspace = await workspaceWith([ada, 'admin']);
    const sent = [
      await invitation(workspace, max, 'admin', ada),
      await invitation(workspace, ada, 'admin', ada),
    ];
    await jsonOf(olga.remove(workspace, ada));
    expect(await statusOf(max.open(workspace, sent[0]))).toBe(403);
    expect(await statusOf(ada.open(workspace, sent[1]))).toBe(403);
    await jsonOf(ada.open(workspace, await invitation(workspace, ada, 'admin')));
    expect(await statusOf(max.open(workspace, sent[0]))).toBe(403);
  });

  test('lasts a week', async () => {
    const workspace = await workspaceWith();
    const sent = [await invitation(workspace, ada), await invitation(workspace, max)];
    await advance(7 * 24 * 3600 - 60);
    await jsonOf(ada.open(workspace, sent[0]));
    await advance(60);
    expect(await statusOf(max.open(workspace, sent[1]))).toBe(403);
  });
});
