import { join } from 'node:path';
import { Duration } from 'aws-cdk-lib';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import { EventBus } from 'aws-cdk-lib/aws-events';
import { Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { NEEDS } from '../../infra/service/admin-needs.ts';
import { type Baton, startBaton } from '../support/baton.ts';
import { payloadOf } from '../support/events.ts';
import { APP_URL } from '../support/mail.ts';
import { PASSWORD } from '../support/password.ts';
import { usersApp } from '../support/users-app.ts';

const ACTIONS = Object.keys(NEEDS);
const NEW_PASSWORD = 'an entirely different phrase';
let baton: Baton;

const own = (stack, name) =>
  new LambdaFunction(stack, name, {
    code: Code.fromAsset(join(import.meta.dirname, '../support/admin-caller')),
    handler: `index.${name}`,
    runtime: Runtime.NODEJS_24_X,
    timeout: Duration.seconds(25),
  });

beforeAll(async () => {
  const props = (stack) => ({
    totp: true,
    profileClaims: ['name', 'email'],
    eventBus: new EventBus(stack, 'Bus'),
    signInHook: own(stack, 'hook'),
    email: { appUrl: APP_URL, sender: own(stack, 'sender') },
  });
  const app = usersApp(props, ({ stack, service }) => {
    const [hook, sender] = ['hook', 'sender'].map((id) => stack.node.findChild(id));
    service.grantAdmin(hook);
    hook.addEnvironment('ADMIN', service.adminFunction.functionArn);

    const backend = own(stack, 'handler');
    for (const action of ACTIONS) {
      const limited = service.limitedAdmin(action, { actions: [action] });
      limited.grantInvoke(backend);
      backend.addEnvironment(action, limited.functionArn);
      if (action !== 'findUser') continue;
      limited.grantInvoke(sender);
      sender.addEnvironment('ADMIN', limited.functionArn);
    }
    backend.addEnvironment('FULL', service.adminFunction.functionArn);
    service.api.addRoutes({ path: '/call', integration: new HttpLambdaIntegration('Call', backend) });
  });
  baton = await startBaton({}, { app });
});
afterAll(() => baton?.stop());

const post = async (path, body) => {
  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  return (await fetch(baton.url + path, request)).json();
};
const call = (through, action, input) => post('/call', { through, action, input });
const linesOf = (event) =>
  baton.logs.filter((line) => line.includes(`"event":"${event}"`)).map((line) => JSON.parse(line));

let users = 0;
/** With all that an action may have to remove: a verified address, one-time codes, an identity and a session with data. */
function fullUser() {
  const username = `user${++users}`;
  return {
    userId: `id-${users}`,
    username,
    passwordHash: null,
    email: `${username}@example.com`,
    emailVerified: true,
    totp: { secret: 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP' },
    identities: [{ provider: 'work', issuer: 'https://work.example', subject: username }],
  };
}

async function signedInUser() {
  const user = fullUser();
  const { userId } = user;
  expect((await baton.admin('importUsers', { users: [user] })).results).toEqual([
    { status: 'imported', userId },
  ]);
  await baton.admin('setPassword', { userId, password: PASSWORD });
  const { session_id: sessionId } = await baton.admin('startSession', { userId, skipSecondFactor: true });
  expect(await baton.admin('setSessionData', { userId, sessionId, data: 1 })).toEqual({});
  return { ...user, sessionId };
}

const ofUser =
  (more) =>
  ({ userId }) => [{ userId, ...more }];
const ofSession =
  (more) =>
  ({ userId, sessionId }) => [{ userId, sessionId, ...more }];
const once = () => [{}];

/** The calls that take each action down its paths. */
const CALLS = {
  startSession: ofUser({ skipSecondFactor: true }),
  listSessions: ofUser(),
  endSession: ofSession(),
  endAllSessions: ofUser(),
  endEverySession: once,
  getSessionData: ofSession(),
  setSessionData: (user) => [2, null].flatMap((data) => ofSession({ data })(user)),
  createUser: () => [{ username: 'new@example.com', password: PASSWORD, name: 'Ada', claims: { a: 1 } }],
  findUser: ({ userId, email }) => [{ userId }, { username: email }],
  listUsers: once,
  importUsers: () => [{ users: [fullUser()], dryRun: true }, { users: [{ ...fullUser(), disabled: true }] }],
  setUsername: ofUser({ username: 'renamed' }),
  setEmail: ofUser({ email: 'moved@example.com' }),
  setClaims: ofUser({ claims: { role: 'editor' } }),
  updateClaims: ofUser({ set: { role: 'editor' }, remove: ['staff'] }),
  setSessionClaims: ofSession({ claims: { workspace: 'blue' } }),
  setProfile: ofUser({ name: 'Ada' }),
  setPassword: ofUser({ password: NEW_PASSWORD }),
  disableUser: ofUser(),
  enableUser: ofUser(),
  resetSecondFactor: ofUser({ everyMethod: true }),
  recoverUser: ofUser({ email: 'recovered@example.com' }),
  unlockUser: ({ userId, username }) => [{ userId }, { username }],
  deleteUser: ofUser(),
  listKeys: once,
  rotateKeys: once,
  revokeKeys: once,
  listFeatures: once,
};

test.each(ACTIONS)(
  '%s works through a function whose role holds only what that action needs',
  async (action) => {
    const actor = `tester of ${action}`;
    for (const input of CALLS[action](await signedInUser())) {
      expect(await call(action, action, { ...input, actor })).not.toHaveProperty('code');
    }
    await expect
      .poll(() => linesOf('admin_action').find((line) => line.actor === actor))
      .toMatchObject({ action, limitedAdmin: action, outcome: 'ok' });
    // Also a step whose failure changes no answer.
    expect(baton.logs.filter((line) => /AccessDenied|leaves out/.test(line))).toEqual([]);
  },
);

test('any other action is refused before its input is read, and logged', async () => {
  const { userId } = await signedInUser();
  for (const input of [{ userId }, { nonsense: true }]) {
    expect(await call('findUser', 'disableUser', { ...input, actor: 'mallory' })).toEqual({
      name: 'AdminError',
      code: 'action_not_allowed',
      message: expect.stringContaining('takes only findUser. Add disableUser'),
    });
  }
  expect((await baton.admin('findUser', { userId })).user.disabled).toBe(false);
  const refusal = { action: 'disableUser', limitedAdmin: 'findUser', outcome: 'action_not_allowed' };
  await expect
    .poll(() => linesOf('admin_action').filter(({ actor }) => actor === 'mallory'))
    .toMatchObject([refusal, refusal]);
});

test('the right to call a limited function is none to call the full one', async () => {
  expect(await call('FULL', 'listKeys')).toMatchObject({ code: 'invocation_failed' });
});

describe("the service's own functions with admin rights", () => {
  test('a hook reads and changes the user at a login and at a startSession, which get the change', async () => {
    const { userId } = (await baton.admin('createUser', { username: 'ada', password: PASSWORD })).user;
    const context = 'count';
    const sessions = [
      await post('/auth/login', { username: 'ada', password: PASSWORD, transport: 'bearer', context }),
      await baton.admin('startSession', { userId, context }),
      await call('startSession', 'startSession', { userId, context }),
    ];
    expect(sessions.map(({ access_token }) => payloadOf(access_token).logins)).toEqual([1, 2, 3]);
    expect(payloadOf(sessions[0].access_token).answered).toBeUndefined();
    const { access_token } = await baton.admin('startSession', { userId, context: 'update' });
    expect(payloadOf(access_token)).toMatchObject({ logins: 4, answered: true });
  });

  test("the hook's refusal holds for both kinds of admin function", async () => {
    const input = { userId: 'outsider', context: 'refuse' };
    expect((await baton.admin('startSession', input)).error).toBe('sign_in_refused');
    expect((await call('startSession', 'startSession', input)).code).toBe('sign_in_refused');
  });

  test("a sender looks up the user whom an admin action's mail is for", async () => {
    const { userId } = await signedInUser();
    await baton.admin('recoverUser', { userId, email: 'back@example.com' });
    await baton.mail();
    await expect.poll(() => baton.logs.join('\n')).toContain(`sent reset_password to ${userId}`);
  });
});
