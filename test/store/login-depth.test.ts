import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { guessesLeft, logIn, signUp, WRONG } from '../support/guesses.ts';
import { PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService({ maxSessionsPerUser: 12, guessLimits: { perUsername: 2 } });

/** Logs in, and counts the table calls in the longest chain of which each began after the last had ended. */
async function depthOf(username, request) {
  const { send } = DynamoDBClient.prototype;
  let deepestEnded = 0;
  const spy = vi.spyOn(DynamoDBClient.prototype, 'send').mockImplementation(function (...args) {
    const depth = deepestEnded + 1;
    return send.apply(this, args).finally(() => {
      deepestEnded = Math.max(deepestEnded, depth);
    });
  });
  const reply = await logIn(service, username, request).finally(() => spy.mockRestore());
  expect(reply.status).toBe(200);
  return { depth: deepestEnded, reply };
}

describe.each([
  ['a built-in account', undefined],
  ['an authenticator', 'arn:aws:lambda:us-east-1:000000000000:function:directory'],
])('a login to %s waits for six round trips', (kind, authenticatorArn) => {
  beforeAll(() => service.deploy({ authenticatorArn }));

  async function newUser(name) {
    const username = `${name} of ${kind}`;
    service.intercept((call, proceed) => {
      if (call.service !== 'lambda') return proceed();
      return json(200, call.input.password === WRONG ? { refused: true } : { userId: username });
    });
    if (authenticatorArn) return { username, userId: username };
    return (await service.admin('createUser', { username, password: PASSWORD })).user;
  }

  test.each(['plain', 'İß\u200b'])('from new and known devices, with the name %j', async (name) => {
    const { username } = await newUser(name);
    const { device_token: othersToken } = (await signUp(service, `other ${username}`)).body;
    const first = await depthOf(username, { ip: '2001:db8::1' });
    const depths = [
      first,
      await depthOf(username, { ip: '2001:db8::1' }),
      await depthOf(username, { device_token: othersToken }),
    ];
    await guessesLeft(service, username);
    depths.push(await depthOf(username, { device_token: first.reply.body.device_token }));
    service.advance(3600);
    depths.push(await depthOf(username));
    expect(depths.map(({ depth }) => depth)).toEqual([6, 6, 6, 6, 6]);
  });

  test('when it replaces a cookie, evicts at the cap or finds many expired sessions', async () => {
    const { username, userId } = await newUser('busy');
    for (let n = 0; n < 12; n++) await service.admin('startSession', { userId });
    service.advance(1);
    const atCap = await depthOf(username, { transport: 'cookie' });
    const cookies = atCap.reply.cookies.map((line) => line.split(';')[0]);
    const replacing = await depthOf(username, { transport: 'cookie', cookies });
    service.advance(31 * 86_400);
    expect([atCap, replacing, await depthOf(username)].map(({ depth }) => depth)).toEqual([6, 6, 6]);
  });
});

test('a login makes 14 table calls, or 13 from a known device, and one more to end a session', async () => {
  await service.deploy({ maxSessionsPerUser: 2 });
  const { username } = await service.newUser();
  const counts = [];
  async function counted(request) {
    service.advance(1);
    let reply;
    const calls = await service.tableCallsOf(async () => {
      reply = await logIn(service, username, request);
    });
    expect(reply.status).toBe(200);
    expect(calls[0]).toMatchObject({ operation: 'BatchGetItem' });
    expect(Object.values(calls[0].input.RequestItems)).toMatchObject([{ ConsistentRead: true }]);
    counts.push(calls.length);
    return { device_token: reply.body.device_token };
  }
  const device = await counted();
  for (const request of [device, undefined, device]) await counted(request);
  expect(counts).toEqual([14, 13, 15, 14]);
});
