import { expect, test } from 'vitest';
import { outcome } from '../support/email-steps.ts';
import { finalError } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { isAccountWrite } from '../support/service-fixture.ts';
import { useSignInService } from '../support/sign-in-steps.ts';

const steps = useSignInService();
const { service, as } = steps;

const isTableCall = (call) => call.service === 'dynamodb';
const remove = (session) => as(session, 'DELETE account');
const userOf = async ({ userId }) => (await service.admin('findUser', { userId })).user;

async function newUser() {
  const {
    sessions: [own, other],
    ...user
  } = await service.newUser(2);
  return { ...user, own, other };
}

/** Runs `check` on a new user for each table call of a deletion, with `answer(user, proceed)` in that call's place. */
async function atEachCall(answer, check) {
  for (let n = 1; ; n++) {
    const user = await newUser();
    const { result, wasReached } = await service.atCall(
      n,
      isTableCall,
      (proceed) => answer(user, proceed),
      () => remove(user.own),
    );
    if (!wasReached) return expect(n).toBeGreaterThan(10);
    await check(user, result, `at call ${n}`);
  }
}

test('erases the account, ends every session, frees the name and says who did it', async () => {
  const user = await newUser();
  expect((await remove(user.own)).status).toBe(204);
  expect(await userOf(user)).toBe(null);
  expect(await service.fateOf(user.own.refresh_token)).toBe('account_deleted');
  expect(await service.fateOf(user.other.refresh_token)).toBe('revoked');
  expect(await service.authorize('strict', user.own.access_token)).toBe(401);
  expect(service.auditOf('user_deleted').at(-1)).toMatchObject({
    userId: user.userId,
    sessionId: user.own.session_id,
    reason: 'self',
  });
  expect((await steps.signUp(user.username)).status).toBe(201);
});

test('announces the deletion of an outside id that had no record', async () => {
  const session = await service.newSession();
  expect((await remove(session)).status).toBe(204);
  expect(service.auditOf('user_deleted').at(-1)).toMatchObject({ userId: session.user_id, reason: 'self' });
  expect(JSON.stringify(await service.items())).not.toContain(`"${session.user_id}"`);
});

test('is not for someone who acts as the user', async () => {
  const user = await newUser();
  const acting = await service.admin('startSession', {
    userId: user.userId,
    pinnedClaims: { act: { sub: 'support' } },
  });
  expect(outcome(await remove(acting))).toBe('401 insufficient_user_authentication');
  expect(await userOf(user)).not.toBe(null);
});

test('an outage that nobody repeats leaves an account that works, or no session for more than a minute', () =>
  atEachCall(finalError, async (user, _reply, at) => {
    if (await userOf(user)) {
      const { body } = await steps.logIn(user.username);
      expect((await remove(body)).status, at).toBe(204);
    }
    expect((await as(user.own, 'GET account')).status, at).toBe(401);
    expect((await as(user.own, 'PATCH account', { name: 'Ada' })).status, at).toBe(401);
    service.advance(60);
    for (const { refresh_token } of [user.own, user.other])
      expect(await service.fateOf(refresh_token), at).not.toBe('ok');
    expect(await userOf(user), at).toBe(null);
  }));

test.each([
  ['disableUser', {}],
  ['setPassword', { password: NEW_PASSWORD }],
  ['endAllSessions', {}],
])('never erases an account that %s has reached meanwhile', (action, input) =>
  atEachCall(
    async (user, proceed) => {
      user.wasReached = Boolean(await userOf(user));
      await service.admin(action, { userId: user.userId, ...input });
      return proceed();
    },
    async (user, { status }, at) =>
      expect([Boolean(await userOf(user)), status !== 204], at).toEqual([user.wasReached, user.wasReached]),
  ),
);

test('a login meanwhile leaves a session only beside an account, and an account only with that session', () =>
  atEachCall(
    async (user, proceed) => {
      user.login = (await steps.logIn(user.username)).body;
      return proceed();
    },
    async (user, { status }, at) => {
      const isLive = (await service.fateOf(user.login.refresh_token ?? '')) === 'ok';
      const isKept = Boolean(await userOf(user));
      expect([isLive, status !== 204], at).toEqual([isKept, isKept]);
    },
  ));

test('a login that read the account before the deletion began gets no session', async () => {
  const user = await newUser();
  const isNewSession = ({ input }) => input.Item?.sk.S.startsWith('session#');
  async function beginDeletion(proceed) {
    await service.atCall(2, isAccountWrite, finalError, () => remove(user.own));
    return proceed();
  }
  const { result } = await service.atCall(1, isNewSession, beginDeletion, () => steps.logIn(user.username));
  expect(outcome(result)).toBe('401 sign_in_expired');
});

test('two requests at once both leave it deleted', async () => {
  const user = await newUser();
  const second = async (proceed) => expect((await remove(user.own)).status).toBe(204) && proceed();
  const { result } = await service.atCall(2, isAccountWrite, second, () => remove(user.own));
  expect([result.status, await userOf(user)]).toEqual([204, null]);
});

test("an admin who finishes a user's deletion is not taken for the user", async () => {
  const user = await newUser();
  await service.atCall(2, isAccountWrite, finalError, () => remove(user.own));
  await service.admin('deleteUser', { userId: user.userId });
  const { userId, reason } = service.auditOf('user_deleted').at(-1);
  expect([userId, reason]).toEqual([user.userId, undefined]);
});

test("a directory's user buys no guesses at another spelling of their name, and leaves no device behind", async () => {
  await service.deploy({
    authenticatorArn: 'arn:aws:lambda:us-east-1:000000000000:function:directory',
    guessLimits: { perUsername: 2 },
  });
  service.intercept(({ service: called, input }, proceed) => {
    if (called !== 'lambda') return proceed();
    const reply = input.password === PASSWORD ? { userId: 'crm:Bob' } : { refused: true };
    return { status: 200, headers: {}, body: JSON.stringify(reply) };
  });
  const known = async () => (await service.items()).filter(({ knownUntil }) => knownUntil).length;
  const knownBefore = await known();
  const { body: session } = await steps.logIn('Bob');
  const guess = async () => (await steps.logIn('bob', NEW_PASSWORD)).status;
  expect([await guess(), await guess(), await guess()]).toEqual([401, 401, 429]);
  expect((await remove(session)).status).toBe(204);
  expect([await guess(), await known()]).toEqual([429, knownBefore]);
});
