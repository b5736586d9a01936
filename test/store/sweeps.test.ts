import { describe, expect, test } from 'vitest';
import { payloadOf } from '../support/events.ts';
import { isAboutCounters } from '../support/guesses.ts';
import { finalError, serverError } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { isAccountWrite, isWrite, useService } from '../support/service-fixture.ts';

const service = useService();

const isCounterRead = (call) => !isWrite(call) && isAboutCounters(call);
/** The counters are read all at once, before anything that a change could race with. */
const isTableCall = (call) => call.service === 'dynamodb' && !isCounterRead(call);
const isUserWrite = (call) => isWrite(call) && !call.input.Key?.pk.S.startsWith('guess#');
/** A mark that stays only costs another sweep, so its failure fails no request. */
const isNeededWrite = (call) =>
  isUserWrite(call) && !call.input.UpdateExpression?.startsWith('REMOVE #pendingSweep');
const succeeded = (reply) => (reply.status ? reply.status === 204 : !reply.error);
const liveIds = async ({ userId }) =>
  (await service.admin('listSessions', { userId })).sessions.map(({ sessionId }) => sessionId);

/** Each change, and which of the user's earlier sessions it leaves. */
const ENDINGS = {
  'a ban': [({ userId }) => service.admin('disableUser', { userId }), 0],
  'a deletion': [({ userId }) => service.admin('deleteUser', { userId }), 0],
  'a password reset': [({ userId }) => service.admin('setPassword', { userId, password: NEW_PASSWORD }), 0],
  'a password change': [
    ({ sessions }) =>
      service.send('POST /auth/password', {
        token: sessions[0].access_token,
        body: { current_password: PASSWORD, new_password: NEW_PASSWORD },
      }),
    1,
  ],
};
const setAdmin = ({ userId }) => service.admin('setClaims', { userId, claims: { role: 'admin' } });
const keptBy = (kept, { sessions }) => sessions.slice(0, kept).map(({ session_id }) => session_id);

/** Runs `step(n)` for n = 1, 2, ... until it says that there was no `n`th call. */
async function atEachCall(step) {
  let n = 1;
  while (await step(n)) n++;
  expect(n).toBeGreaterThan(2);
}

describe.each(Object.entries(ENDINGS))('%s', (_name, [change, kept]) => {
  async function expectLoginLost(user, login) {
    expect([200, 401]).toContain(login.status);
    if (login.status === 200) expect(await service.fateOf(login.body.refresh_token)).toBe('revoked');
    expect(await liveIds(user)).toEqual(keptBy(kept, user));
  }

  test('leaves no session to a login that it interrupts, at any of its calls', () =>
    atEachCall(async (n) => {
      const user = await service.newUser(1);
      const interrupt = async (proceed) => {
        expect(succeeded(await change(user))).toBe(true);
        return proceed();
      };
      const { result, wasReached } = await service.atCall(n, isTableCall, interrupt, () =>
        service.login(user.username, { ip: `198.51.100.${n}` }),
      );
      if (wasReached) await expectLoginLost(user, result);
      return wasReached;
    }));

  test('leaves no session to a login that interrupts it, at any of its calls', () =>
    atEachCall(async (n) => {
      const user = await service.newUser(1);
      let login;
      const interrupt = async (proceed) => {
        login = await service.login(user.username, { ip: `198.51.100.${n}` });
        return proceed();
      };
      const { result, wasReached } = await service.atCall(n, isTableCall, interrupt, () => change(user));
      expect(succeeded(result)).toBe(true);
      if (wasReached) await expectLoginLost(user, login);
      return wasReached;
    }));

  test('reports an outage at any of its writes, and a retry finishes it', () =>
    atEachCall(async (n) => {
      const user = await service.newUser(3);
      const { result, wasReached } = await service.atCall(n, isNeededWrite, finalError, () => change(user));
      if (!wasReached) return false;
      expect((result.body ?? result).error).toBe('temporarily_unavailable');
      expect(succeeded(await change(user))).toBe(true);
      expect(await liveIds(user)).toEqual(keptBy(kept, user));
      expect((await service.login(user.username)).status).toBe(401);
      return true;
    }));

  test("survives the SDK's retry of any write that was applied", () =>
    atEachCall(async (n) => {
      const user = await service.newUser(2);
      const applyThenFail = async (proceed) => (await proceed()) && serverError();
      const { result, wasReached } = await service.atCall(n, isUserWrite, applyThenFail, () => change(user));
      expect(succeeded(result)).toBe(true);
      expect(await liveIds(user)).toEqual(keptBy(kept, user));
      return wasReached;
    }));
});

/** Gives a session that starts just before a ban is written. The ban then fails before it reaches that session. */
async function missedBy(ban, user) {
  let session;
  await service.dyingAfterWrite(
    () => ban(user),
    async () => {
      session = await service.admin('startSession', { userId: user.userId });
    },
  );
  return session;
}

describe.each(['a ban', 'a deletion'])('when %s fails and is not repeated', (name) => {
  const [ban] = ENDINGS[name];

  test('no session works beside a stored ban, whichever write failed', () =>
    atEachCall(async (n) => {
      const user = await service.newUser(2);
      const applyThenFail = async (proceed) => (await proceed()) && finalError();
      const { wasReached } = await service.atCall(n, isUserWrite, applyThenFail, () => ban(user));
      const isBanned = (await service.items()).some(
        ({ userId, disabled }) => userId === user.userId && disabled,
      );
      expect(isBanned ? await liveIds(user) : []).toEqual([]);
      return wasReached;
    }));

  test('findUser ends a session that slipped in, before it says disabled', async () => {
    const user = await service.newUser();
    const { refresh_token, access_token } = await missedBy(ban, user);
    const find = () => service.admin('findUser', { userId: user.userId });
    expect((await service.atCall(1, isWrite, finalError, find)).result.error).toBe('temporarily_unavailable');
    expect((await find()).user.disabled).toBe(true);
    expect(await service.fateOf(refresh_token)).toBe('revoked');
    expect(await service.authorize('strict', access_token)).toBe(401);
  });
});

describe('the next login finishes a sweep that was left half done', () => {
  test('after a ban', async () => {
    const user = await service.newUser(3);
    await missedBy(ENDINGS['a ban'][0], user);
    expect(await liveIds(user)).toHaveLength(1);
    expect((await service.login(user.username)).status).toBe(401);
    expect(await liveIds(user)).toEqual([]);
  });

  test('after a change of claims', async () => {
    const user = await service.newUser(1);
    await service.atCall(2, isWrite, finalError, () => setAdmin(user));
    await service.login(user.username);
    const { body } = await service.refresh(user.sessions[0].refresh_token);
    expect(payloadOf(body.access_token)).toMatchObject({ role: 'admin', cv: 1 });
  });
});

test('a session that a half-done ban missed cannot change the password to save itself', async () => {
  const user = await service.newUser();
  user.sessions.push(await missedBy(ENDINGS['a ban'][0], user));
  expect((await ENDINGS['a password change'][0](user)).body.error).toBe('invalid_token');
  expect(await liveIds(user)).toEqual([]);
});

test('a change of claims reaches a login that it interrupts, at any of its calls', () =>
  atEachCall(async (n) => {
    const user = await service.newUser();
    const interrupt = async (proceed) => (await setAdmin(user)) && proceed();
    const { result, wasReached } = await service.atCall(n, isTableCall, interrupt, () =>
      service.login(user.username),
    );
    const { body } = await service.refresh(result.body.refresh_token);
    expect(payloadOf(body.access_token).role).toBe(wasReached ? 'admin' : undefined);
    return wasReached;
  }));

test('a slow sweep never undoes later claims, nor ends a later session', async () => {
  const user = await service.newUser(1);
  const demote = async (proceed) => {
    await service.admin('setClaims', { userId: user.userId, claims: { role: 'guest' } });
    return proceed();
  };
  await service.atCall(2, isWrite, demote, () => setAdmin(user));
  const { body } = await service.refresh(user.sessions[0].refresh_token);
  expect(payloadOf(body.access_token)).toMatchObject({ role: 'guest', cv: 2 });

  let later;
  const liftBan = async (proceed) => {
    await service.admin('enableUser', { userId: user.userId });
    later = await service.login(user.username);
    return proceed();
  };
  // A ban lists the sessions once before it is written, and once after.
  await service.atCall(
    2,
    ({ operation }) => operation === 'Query',
    liftBan,
    () => ENDINGS['a ban'][0](user),
  );
  expect(await liveIds(user)).toEqual([later.body.session_id]);
});

test('a password change loses to a reset that lands after it verified the old password', async () => {
  const user = await service.newUser(1);
  const reset = async (proceed) => {
    await service.admin('setPassword', { userId: user.userId, password: 'set by the help desk' });
    return proceed();
  };
  const { result } = await service.atCall(1, isAccountWrite, reset, () =>
    ENDINGS['a password change'][0](user),
  );
  expect(result.status).toBe(401);
  expect((await service.login(user.username, { password: NEW_PASSWORD })).status).toBe(401);
  expect((await service.login(user.username, { password: 'set by the help desk' })).status).toBe(200);
});

test('logging out everywhere can be repeated with the same token after an outage at any write', () =>
  atEachCall(async (n) => {
    const user = await service.newUser(3);
    const body = { scope: 'all', refresh_token: user.sessions[0].refresh_token };
    const logOut = () => service.send('POST /auth/logout', { body });
    const { result, wasReached } = await service.atCall(n, isWrite, finalError, logOut);
    // The fifth write comes when the caller's own session has ended, and nothing could be repeated.
    expect(result.status).toBe(n < 5 ? 503 : 204);
    if (n < 5) expect((await logOut()).status).toBe(204);
    expect(await liveIds(user)).toEqual([]);
    return wasReached;
  }));
