import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { describe, expect, test, vi } from 'vitest';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { pairGuessesKey } from '../../layers/core/platform/table/item-keys.ts';
import { json } from '../../tools/local/loopback.ts';
import { guessesLeft, logIn, newAddress } from '../support/guesses.ts';
import { UNSERVED_PORT } from '../support/loopback.ts';
import { PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService({
  authenticatorArn: 'arn:aws:lambda:us-east-1:000000000000:function:directory',
  guessLimits: { perUsername: 10 },
});

const answerWith = (answer) =>
  service.intercept((call, proceed) => (call.service === 'lambda' ? answer(call.input) : proceed()));

test.each([
  ['endAllSessions', {}],
  ['deleteUser', {}],
  ['setClaims', { claims: { role: 'reader' } }],
])('a yes that was given before %s, and arrives after it, starts no session', async (action, input) => {
  const userId = `crm:${action}`;
  const yes = json(200, { userId, claims: { role: 'admin' } });
  answerWith(() => service.admin(action, { userId, ...input }).then(() => yes));
  expect((await service.login(action)).status).toBe(503);
  expect(await service.admin('listSessions', { userId })).toEqual({ sessions: [] });

  service.advance(0.001);
  answerWith(() => yes);
  expect((await service.login(action)).status).toBe(200);
});

test('a login that Lambda throttles is no guess', async () => {
  answerWith(() => json(429, {}, { 'x-amzn-errortype': 'TooManyRequestsException' }));
  for (let n = 0; n < 10; n++) expect((await service.login('alice')).status).toBe(503);
  answerWith(() => json(200, { userId: 'crm:alice' }));
  expect((await service.login('alice')).status).toBe(200);
});

/** A directory that ignores invisible characters. */
const directory = ({ username, password }) =>
  json(
    200,
    password === PASSWORD ? { userId: `crm:${username.replaceAll('\u200b', '')}` } : { refused: true },
  );

test('an answer of unavailable is a 503 and no guess', async () => {
  answerWith(() => json(200, { unavailable: true }));
  for (let n = 0; n < 10; n++) expect((await service.login('bob')).status).toBe(503);
  answerWith(directory);
  expect((await service.login('bob')).status).toBe(200);
});

test('a login works although Lambda closes any connection that has been idle', async () => {
  const used = new WeakSet();
  function closeIfUsed({ request, socket }) {
    if (!request.url.endsWith('/invocations')) return;
    if (used.has(socket)) socket.destroy();
    used.add(socket);
  }
  answerWith(directory);
  subscribe('http.server.request.start', closeIfUsed);
  const statuses = [(await service.login('carol')).status, (await service.login('carol')).status];
  unsubscribe('http.server.request.start', closeIfUsed);
  expect(statuses).toEqual([200, 200]);
});

test.each(['9007199254740993', '1e400'])(
  'a claim of %s is a 503 and no guess, and the log says why',
  async (number) => {
    answerWith(() => ({ status: 200, body: `{"userId": "crm:dave", "claims": {"org": ${number}}}` }));
    for (let n = 0; n <= 10; n++) expect((await service.login('dave')).status).toBe(503);
    expect(service.logs.findLast((line) => line.includes('Request failed'))).toContain('as a string');
  },
);

test('the spellings of a name share one counter, but the authenticator gets each unfolded', async () => {
  answerWith(directory);
  expect(await guessesLeft(service, 'erin', (n) => ({ username: `erin${'\u200b'.repeat(n)}` }))).toBe(10);
  await logIn(service, ' Straße\u200b');
  expect(service.calls.findLast((call) => call.service === 'lambda').input).toMatchObject({
    username: 'straße\u200b',
    typedUsername: ' Straße\u200b',
  });
});

describe('a user whom strangers have locked out gets in', () => {
  const cookieOf = ({ cookies }, name) => ({
    transport: 'cookie',
    cookies: [cookies.find((line) => line.startsWith(name)).split(';')[0]],
  });

  test.each([
    ['on their device', (login) => cookieOf(login, COOKIES.device)],
    ['with their live session', (login) => cookieOf(login, COOKIES.refresh)],
    ['after unlockUser with their id', ({ body }) => service.admin('unlockUser', { userId: body.user_id })],
    ['after unlockUser with their name', (_login, username) => service.admin('unlockUser', { username })],
    [
      'at an address that the first release knew by the unfolded name',
      async (_login, username) => {
        const ip = newAddress();
        await service.putItem({ ...pairGuessesKey(username, ip), knownUntil: 4e9, v: 1 });
        return { ip };
      },
    ],
  ])('%s', async (way, getIn) => {
    answerWith(directory);
    const username = `weiß ${way}`.toLowerCase();
    const login = await logIn(service, username, { transport: 'cookie' });
    expect(await guessesLeft(service, username)).toBe(10);
    expect((await logIn(service, username, await getIn(login, username))).status).toBe(200);
  });

  test.each([
    ['ivan', 'ivan\u200b'],
    ['judy\u200b', 'judy'],
  ])(
    "as %j, but not the directory's other user %j, by their device, address or session",
    async (owner, other) => {
      answerWith(({ username, password }) =>
        json(200, password === PASSWORD ? { userId: username } : { refused: true }),
      );
      const ip = newAddress();
      const login = await logIn(service, other, { transport: 'cookie', ip });
      expect(await guessesLeft(service, owner)).toBe(10);
      for (const proof of [cookieOf(login, COOKIES.device), cookieOf(login, COOKIES.refresh), { ip }]) {
        expect((await logIn(service, owner, proof)).status).toBe(429);
      }
      expect((await logIn(service, other, { ip })).status).toBe(200);
    },
  );

  test("but not with another user's session, nor on the device of a user who was deleted", async () => {
    answerWith(directory);
    const [frank, grace] = await Promise.all(
      ['frank', 'grace'].map((name) => logIn(service, name, { transport: 'cookie' })),
    );
    await service.admin('deleteUser', { userId: 'crm:frank' });
    await guessesLeft(service, 'frank');
    for (const jar of [cookieOf(frank, COOKIES.device), cookieOf(grace, COOKIES.refresh)]) {
      expect((await logIn(service, 'frank', jar)).status).toBe(429);
    }
  });
});

test('a login for which Lambda could not be reached is no guess', async () => {
  vi.stubEnv('AWS_ENDPOINT_URL_LAMBDA', `http://127.0.0.1:${UNSERVED_PORT}`);
  await service.deploy({ guessLimits: { perUsername: 1 } });
  for (const _ of [1, 2]) expect((await service.login('heidi')).status).toBe(503);
});
