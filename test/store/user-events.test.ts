// The announcer and the deliverer on a real table. `test/app/shop.test.ts` has the queue between them.
import { describe, expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { awsError } from '../../tools/local/stand-ins/service.ts';
import { finalError, loadHandler } from '../support/in-process.ts';
import { NEW_PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';
import { hashes, passwords } from '../support/user-exports.ts';

const service = useService({ userEventQueues: ['one', 'other'] });

const inQueue = (name, userId) =>
  service.queued
    .filter((each) => each.queue === name && each.event.userId === userId)
    .map(({ event }) => event);
const eventsOf = (userId) => inQueue('one', userId);
const typesOf = (userId) => eventsOf(userId).map(({ type }) => type);
const accountOf = async (userId) =>
  (await service.items()).find((item) => item.sk === 'account' && item.userId === userId);
const importUser = (user) => service.admin('importUsers', { users: [user] });

function expectRising(userId) {
  const versions = eventsOf(userId).map(({ version }) => version);
  expect(versions.every(Number.isSafeInteger)).toBe(true);
  expect(versions).toEqual([...new Set(versions)].sort((one, other) => one - other));
}

describe('the announcer', () => {
  test('tells each queue of a whole life, with versions that rise while the clock stands still', async () => {
    const { userId } = await service.newUser(1);
    const { user } = await service.admin('setClaims', { userId, claims: { role: 'editor' } });
    await service.admin('setPassword', { userId, password: NEW_PASSWORD });
    await service.admin('deleteUser', { userId });
    const version = expect.any(Number);
    expect(eventsOf(userId)).toEqual([
      { type: 'created', userId, version, user: { ...user, claims: {} } },
      { type: 'updated', userId, version, user },
      { type: 'updated', userId, version, user },
      { type: 'updated', userId, version, user: { ...user, disabled: true } },
      { type: 'deleted', userId, version, user: null },
    ]);
    expectRising(userId);
    expect(inQueue('other', userId)).toEqual(eventsOf(userId));
    expect(JSON.stringify(service.queued)).not.toContain('argon2');
  });

  test('an id that comes back a millisecond later goes on above its deletion', async () => {
    const userId = 'crm:back';
    await importUser({ userId, createdAt: '2001-01-01T00:00:00Z' });
    await service.admin('deleteUser', { userId });
    service.advance(0.001);
    await importUser({ userId, createdAt: '2001-01-01T00:00:00Z' });
    expect(typesOf(userId)).toEqual(['created', 'updated', 'deleted', 'created']);
    expectRising(userId);
  });

  test('an outside id of which nothing was stored is deleted without being created', async () => {
    const { user_id: userId } = await service.newSession();
    await service.admin('deleteUser', { userId });
    expect(typesOf(userId)).toEqual(['deleted']);
  });

  test('a change of profile or of one claim arrives, and its repeat does not', async () => {
    const { userId } = await service.newUser(1);
    for (let call = 0; call < 2; call++) {
      await service.admin('setProfile', { userId, name: 'Ada' });
      await service.admin('updateClaims', { userId, set: { plan: 'free' } });
    }
    expect(eventsOf(userId).map(({ user }) => [user.name, user.claims])).toEqual([
      [null, {}],
      ['Ada', {}],
      ['Ada', { plan: 'free' }],
    ]);
  });

  test.each([undefined, 3])(
    'an account that an earlier release left with mv %s goes on above its past',
    async (mv) => {
      const { userId } = await service.newUser();
      const { mv: _present, ...stored } = await accountOf(userId);
      await service.putItem({ ...stored, ...(mv && { mv }) });
      service.advance(0.001);
      await service.admin('disableUser', { userId });
      expect(typesOf(userId)).toEqual(['created', 'updated']);
      expectRising(userId);
    },
  );

  test('says nothing of what an app could not see', async () => {
    const { userId, username } = await service.newUser(1);
    await service.admin('setClaims', { userId, claims: { a: 1, b: 2 } });
    await service.admin('setClaims', { userId, claims: { b: 2, a: 1 } });
    await service.admin('enableUser', { userId });
    await service.login(username, { password: 'not the password' });
    await service.refresh((await service.login(username)).body.refresh_token);
    await service.admin('resetSecondFactor', { userId });
    expect(typesOf(userId)).toEqual(['created', 'updated']);
  });

  test('a login that replaces an imported hash is no change of password', async () => {
    const [userId, passwordHash] = ['crm:moved', hashes['bcrypt 2b'].short];
    await importUser({ userId, username: 'moved', passwordHash });
    expect((await service.login('moved', { password: passwords.short })).status).toBe(200);
    expect((await accountOf(userId)).passwordHash).not.toBe(passwordHash);
    expect(typesOf(userId)).toEqual(['created']);
  });

  test('sends a large import in batches, whatever characters its users have', async () => {
    const claims = { note: '\uFFFE\uFFFF\u0000' };
    const users = Array.from({ length: 25 }, (_, index) => ({ userId: `many:${index}`, claims }));
    const before = service.calls.length;
    await service.admin('importUsers', { users });
    for (const { userId } of users) expect(eventsOf(userId)).toMatchObject([{ user: { claims } }]);
    expect(service.calls.slice(before).filter((call) => call.service === 'AmazonSQS')).toHaveLength(6);
  });

  test.each([
    ['fails', finalError],
    ['drops an entry', () => json(200, { Successful: [], Failed: [{ Id: '0', Code: 'InternalError' }] })],
  ])('loses no event when SQS %s', async (_how, reply) => {
    service.intercept((call, proceed) => (call.service === 'AmazonSQS' ? reply() : proceed()));
    const { userId } = await service.newUser();
    expect(typesOf(userId)).toEqual([]);
    service.intercept();
    await service.announce();
    expect(typesOf(userId)).toEqual(['created']);
  });

  test('an item that was damaged by hand holds up nobody, and its text stays out of the log', async () => {
    const NewImage = { userId: { S: 'damaged' }, claims: { S: 'private words' } };
    service.table.stream.push({ dynamodb: { NewImage } });
    const { userId } = await service.newUser();
    expect(typesOf(userId)).toEqual(['created']);
    expect(service.logs.join()).toMatch(/Could not read an account.*damaged/);
    expect(service.logs.join()).not.toContain('private');
  });
});

describe('the deliverer', () => {
  const handlerArn = 'arn:aws:lambda:us-east-1:000000000000:function:sync:live';
  const throttled = () => awsError('TooManyRequestsException', 'Rate Exceeded.', 429);

  /** Gives the ids that failed. Each event is about the user of its message's id. */
  async function deliver(replies, context?) {
    const handler = await loadHandler('event-deliverer/handler', { serviceName: 'test', handlerArn });
    service.intercept(({ input }) => replies[input.userId]());
    const Records = Object.keys(replies).map((userId) => ({
      messageId: userId,
      body: userId === 'garbled' ? 'Ada Private' : JSON.stringify({ userId, user: { name: 'Ada Private' } }),
      attributes: { ApproximateReceiveCount: '1' },
    }));
    const { batchItemFailures } = await handler({ Records }, context);
    return batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
  }

  test("fails only the events that failed, answers before its time is up, and logs no user's text", async () => {
    const replies = {
      hangs: () => new Promise(() => {}),
      throws: () => json(200, { errorMessage: 'Ada Private' }, { 'x-amz-function-error': 'Unhandled' }),
      denied: finalError,
      garbled: undefined,
      works: () => json(200, null),
    };
    const failed = await deliver(replies, { getRemainingTimeInMillis: () => 3000 });
    expect(failed).toEqual(['hangs', 'throws', 'denied', 'garbled']);
    expect(service.logs.join()).toMatch(/Could not deliver a user event.*"userId":"throws"/);
    expect(service.logs.join()).not.toContain('Private');
  });

  test('waits for a handler that is throttled, but not for ever', async () => {
    let calls = 0;
    expect(await deliver({ busy: () => (++calls < 4 ? throttled() : json(200, null)) })).toEqual([]);
    expect(await deliver({ off: () => service.advance(10) && throttled() })).toEqual(['off']);
  });
});
