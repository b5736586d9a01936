import { beforeEach, describe, expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { finalError } from '../support/in-process.ts';
import { PASSWORD } from '../support/password.ts';
import { codeAt, useSignInService } from '../support/sign-in-steps.ts';

const steps = useSignInService({ eventBusArn: 'arn:aws:events:us-east-1:000000000000:event-bus/audit' });
const { service } = steps;
const actor = 'Zoë "ops" <zoe@example.com>';

function forget() {
  service.logs.length = 0;
  service.bus.length = 0;
}
beforeEach(forget);

const logged = () => service.logs.filter((line) => line.includes('"event":')).map((line) => JSON.parse(line));
const onBus = () =>
  service.bus.map(({ DetailType, Detail }) => ({ event: DetailType, ...JSON.parse(Detail) }));
const namesOf = (events) => events.map(({ event }) => event).sort();

describe('actor', () => {
  test.each([
    ['startSession', (userId) => ({ userId }), ['login']],
    ['disableUser', (userId) => ({ userId }), ['session_ended', 'user_disabled']],
    ['setClaims', (userId) => ({ userId, claims: { a: 1 } }), ['claims_changed']],
    ['deleteUser', (userId) => ({ userId }), ['session_ended', 'user_deleted']],
    ['unlockUser', (userId) => ({ userId }), ['user_unlocked']],
    ['rotateKeys', () => ({}), ['keys_rotated']],
  ])('is on every event of %s, in the log and on the bus', async (action, inputFor, events) => {
    const { userId } = await service.newUser(1);
    forget();
    await service.admin(action, { ...inputFor(userId), actor: ` ${actor}\n` });
    expect([namesOf(logged()), namesOf(onBus())]).toEqual([['admin_action', ...events], events]);
    expect(new Set([...logged(), ...onBus()].map((line) => line.actor))).toEqual(new Set([actor]));
  });

  test('is not carried into a later call, nor from the last change into a deletion', async () => {
    const { userId } = await service.newUser();
    await service.admin('disableUser', { userId, actor });
    forget();
    await service.admin('deleteUser', { userId, actor: ' ' });
    expect(logged().map((line) => [line.event, line.actor])).toEqual([
      ['admin_action', undefined],
      ['user_deleted', undefined],
    ]);
  });

  test('is on an export', async () => {
    await service.exportPage({ actor });
    expect(onBus()).toMatchObject([{ event: 'users_exported', actor }]);
  });

  test.each([['x'.repeat(257)], ['two\nlines'], ['\u001b[2J'], ['a\u202eb'], [7], [{}]])(
    '%j is refused with nothing done, and not logged',
    async (wrong) => {
      const reply = await service.admin('disableUser', { userId: 'untouched', actor: wrong });
      expect(reply).toMatchObject({
        error: 'invalid_request',
        error_description: expect.stringMatching(/^actor must/),
      });
      expect(logged().map((line) => [line.outcome, line.actor])).toEqual([['invalid_request', undefined]]);
    },
  );

  test('may have 256 characters of any size', async () => {
    await service.admin('listKeys', { actor: '🔑'.repeat(256) });
    expect(logged()).toMatchObject([{ actor: '🔑'.repeat(256), outcome: 'ok' }]);
  });
});

describe('the line of an admin call', () => {
  test('says what was done to whom and what came of it, and holds no name or secret', async () => {
    const { username, userId, sessions } = await service.newUser(1);
    const sessionId = sessions[0].session_id;
    forget();
    await service.admin('findUser', { username, actor });
    await service.admin('setSessionData', { userId, sessionId, data: 'a secret' });
    await service.admin('setPassword', { userId, password: 'short' });
    await service.admin('findUser', { userId: username });
    await service.admin('listSessions', { userId: username });
    await service.admin(PASSWORD, { userId: username });
    service.intercept(finalError);
    await service.admin('disableUser', { userId });
    expect(service.auditOf('admin_action')).toMatchObject([
      { action: 'findUser', userId, actor, outcome: 'ok' },
      { action: 'setSessionData', userId, sessionId, outcome: 'ok' },
      { action: 'setPassword', userId, outcome: 'weak_password' },
      { action: 'findUser' },
      { action: 'listSessions' },
      { outcome: 'invalid_request' },
      { action: 'disableUser', userId, outcome: 'temporarily_unavailable' },
    ]);
    expect(service.logs.join()).not.toMatch(new RegExp(`${username}|a secret|short|${PASSWORD}`));
  });
});

describe('a pinned act', () => {
  const act = { sub: 'support:7' };
  const actsOf = (events) => events.map((line) => [line.event, line.act]);

  async function impersonation(pinned = act) {
    const user = await service.newUser(1);
    forget();
    const session = await service.admin('startSession', {
      userId: user.userId,
      pinnedClaims: { act: pinned },
    });
    return { ...user, session };
  }

  test.each([
    [
      'a change to the account',
      (session) =>
        steps.as(session, 'POST password', { current_password: PASSWORD, new_password: `${PASSWORD} 2` }),
      ['session_ended', 'password_changed'],
    ],
    ['ending the other devices', (session) => steps.as(session, 'DELETE sessions'), ['session_ended']],
    ['its logout', ({ refresh_token }) => steps.send('POST logout', { refresh_token }), ['session_ended']],
    [
      'a logout everywhere',
      ({ refresh_token }) => steps.send('POST logout', { refresh_token, scope: 'all' }),
      ['session_ended', 'session_ended'],
    ],
    [
      'a reauthentication',
      (session) => steps.as(session, 'POST reauthenticate', { password: PASSWORD }),
      ['reauthenticated'],
    ],
    [
      'its theft',
      async ({ refresh_token }) => {
        await service.refresh((await service.refresh(refresh_token)).body.refresh_token);
        await service.refresh(refresh_token);
      },
      ['session_ended', 'token_reuse'],
    ],
  ])('is on the login and on %s', async (_what, step, events) => {
    await step((await impersonation()).session);
    const expected = ['login', ...events].map((event) => [event, act]);
    expect(actsOf(onBus())).toEqual(expected);
    expect(actsOf(logged().filter(({ event }) => !/admin_action|key_copy/.test(event)))).toEqual(expected);
  });

  test("is on nothing that the user's own session does, whatever its claims", async () => {
    const { userId } = await impersonation();
    forget();
    const own = await service.admin('startSession', { userId, claims: { act } });
    await steps.as(own, 'POST reauthenticate', { password: PASSWORD });
    expect(actsOf(onBus())).toEqual([
      ['login', undefined],
      ['reauthenticated', undefined],
    ]);
  });

  test.each([['support:7'], [null], [['a']]])(
    '%j, which is no object, is given as its sub',
    async (pinned) => {
      await impersonation(pinned);
      expect(actsOf(onBus())).toEqual([['login', { sub: pinned }]]);
    },
  );
});

test('users that two actors imported are announced apart', async () => {
  service.stopAnnouncing();
  const actors = { a: 'one', b: 'other', c: 'one' };
  for (const [userId, actor] of Object.entries(actors))
    await service.admin('importUsers', { users: [{ userId }], actor });
  await service.announce();
  expect(onBus()).toMatchObject([
    { event: 'users_imported', actor: 'one', count: 2, userIds: ['a', 'c'] },
    { event: 'users_imported', actor: 'other', count: 1, userIds: ['b'] },
  ]);
});

describe('the hook', () => {
  function hookSees() {
    const seen = [];
    service.intercept((call, proceed) =>
      call.service === 'lambda' ? seen.push(call.input) && json(200, {}) : proceed(),
    );
    return seen;
  }

  test('is told of a pinned act at the login, after a one-time code too, and at a reauthentication', async () => {
    const { userId } = await service.newUser();
    const coded = await service.newUser(1);
    const { uri } = await steps.turnOnCodes(coded.sessions[0]);
    await service.deploy({ signInHookArn: 'arn:aws:lambda:us-east-1:000000000000:function:hook' });
    const seen = hookSees();
    const pinnedClaims = { act: { sub: 'support:7' } };
    const session = await service.admin('startSession', { userId, pinnedClaims });
    await steps.as(session, 'POST reauthenticate', { password: PASSWORD });
    const { mfa_token } = await service.admin('startSession', { userId: coded.userId, pinnedClaims });
    await steps.giveCode(mfa_token, codeAt(uri));
    await service.admin('startSession', { userId });
    expect(seen.map(({ act }) => act)).toEqual([...Array(3).fill(pinnedClaims.act), undefined]);
  });
});
