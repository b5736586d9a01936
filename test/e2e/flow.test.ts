import { afterAll, describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { createCaller, newName, outcomeOf } from '../support/caller.ts';
import { headerOf, payloadOf } from '../support/events.ts';
import { useRealHash } from '../support/hashing.ts';
import { PASSWORD } from '../support/password.ts';

useRealHash();

const baton = await startBaton();
afterAll(baton.stop);
const app = createCaller(baton);

const newSession = async () => (await app.signup(newName(), 'bearer')).body;
const statusAt = async (path, { access_token }) =>
  (await app.call(`GET ${path}`, { token: access_token })).status;

test('a person signs up, logs in, calls an API, refreshes, outlasts a key and logs out', async () => {
  const username = newName();
  const signup = await app.signup(username, 'bearer');
  expect(signup.status).toBe(201);
  expect(outcomeOf(await app.signup(username, 'bearer'))).toBe('409 username_taken');

  const first = (await app.login(username, 'bearer')).body;
  const { user_id, session_id } = first;
  expect(user_id).toBe(signup.body.user_id);
  expect(headerOf(first.access_token)).toMatchObject({ alg: 'RS256', typ: 'at+jwt' });
  expect(payloadOf(first.access_token)).toMatchObject({ iss: baton.url, sub: user_id, sid: session_id });
  for (const path of ['/auth/session', '/api/me', '/api/recent/me', '/api/strict/me']) {
    const { body } = await app.call(`GET ${path}`, { token: first.access_token });
    expect(body).toEqual({ user_id, session_id, claims: {} });
  }

  await baton.rotateKeys();
  await baton.advance(3 * 3600 - 60);
  expect(await statusAt('/api/me', first)).toBe(401);
  const second = (await app.refresh(first.refresh_token)).body;
  await baton.advance(60);
  const third = (await app.refresh(second.refresh_token)).body;
  expect(headerOf(third.access_token).kid).not.toBe(headerOf(second.access_token).kid);
  expect([await statusAt('/api/me', second), await statusAt('/api/me', third)]).toEqual([200, 200]);

  const logout = await app.call('POST /auth/logout', { body: { refresh_token: third.refresh_token } });
  expect(logout.status).toBe(204);
  expect(outcomeOf(await app.refresh(third.refresh_token))).toBe('401 revoked');
  expect([await statusAt('/auth/session', third), await statusAt('/api/strict/me', third)]).toEqual([
    401, 401,
  ]);
});

test("two holders who take turns end the session at the first replay, and the user's other device goes on", async () => {
  const username = newName();
  const owner = (await app.signup(username, 'bearer')).body;
  const otherDevice = (await app.login(username, 'bearer')).body;
  const thief = (await app.refresh(owner.refresh_token)).body;
  await baton.advance(120);
  expect(outcomeOf(await app.refresh(owner.refresh_token))).toBe('401 token_reuse');
  expect(outcomeOf(await app.refresh(thief.refresh_token))).toBe('401 token_reuse');
  expect(await statusAt('/api/strict/me', thief)).toBe(401);
  expect(outcomeOf(await app.refresh(otherDevice.refresh_token))).toBe('200');
});

test('20 refreshes of one token at once, on several instances, get one successor and are no theft', async () => {
  const { refresh_token, session_id } = await newSession();
  const replies = await Promise.all(Array.from({ length: 20 }, () => app.refresh(refresh_token)));
  expect(new Set(replies.map(outcomeOf))).toEqual(new Set(['200']));
  expect(new Set(replies.map(({ body }) => body.refresh_token)).size).toBe(1);
  expect(baton.logs.filter((line) => line.includes('token_reuse') && line.includes(session_id))).toEqual([]);
  await baton.advance(300);
  expect(outcomeOf(await app.refresh(replies[0].body.refresh_token))).toBe('200');
});

test('a stock OAuth client finds the endpoint, refreshes by form, and is refused with 400', async () => {
  const { token_endpoint, jwks_uri, issuer } = (await app.call('GET /.well-known/openid-configuration')).body;
  expect([issuer, jwks_uri]).toEqual([baton.url, `${baton.url}/.well-known/jwks.json`]);
  const post = (fields) =>
    app.call(`POST ${new URL(token_endpoint).pathname}`, {
      body: String(new URLSearchParams(fields)),
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    });
  const { refresh_token } = await newSession();
  const form = { grant_type: 'refresh_token', refresh_token, client_id: 'baton' };
  expect((await post(form)).body).toMatchObject({ token_type: 'Bearer', expires_in: 300 });
  await baton.advance(10);
  expect(outcomeOf(await post(form))).toBe('400 token_reuse');
  expect(outcomeOf(await post({ ...form, grant_type: 'password' }))).toBe('400 unsupported_grant_type');
});

test('signup has no route unless it is turned on', async () => {
  const closed = await startBaton({ selfSignUp: false });
  const reply = await createCaller(closed).signup(newName(), 'bearer').finally(closed.stop);
  expect(reply.status).toBe(404);
});

describe('what a request costs', () => {
  test('a warm authorizer admits it with no AWS call, no fetch and no log line', async () => {
    const [warmUp, session] = [await newSession(), await newSession()];
    await statusAt('/api/me', warmUp);
    const before = { calls: await baton.calls(), jwks: baton.invocations().jwks, lines: baton.logs.length };
    expect([await statusAt('/api/me', session), await statusAt('/api/me', session)]).toEqual([200, 200]);
    expect(await baton.calls()).toEqual(before.calls);
    expect(baton.invocations().jwks).toBe(before.jwks);
    // The two lines are the runner's own.
    expect(baton.logs.slice(before.lines)).toEqual(
      Array(2).fill(expect.stringMatching(/^GET \/api\/me 200/)),
    );
  });

  test.each(['bearer', 'cookie'])(
    'a refresh by %s is one call and one write unit, with 200 bytes of claims and the longest device',
    async (transport) => {
      const username = newName();
      await baton.admin('createUser', { username, password: PASSWORD, claims: { note: 'a'.repeat(189) } });
      const device = createCaller(baton, { headers: { 'user-agent': 'a'.repeat(500) } });
      let { body } = await device.call('POST /auth/login', {
        body: { username, password: PASSWORD, transport, device_name: 'é'.repeat(100) },
      });
      for (let round = 0; round < 2; round++) {
        await baton.advance(300);
        const [calls, units] = [(await baton.calls()).dynamodb, baton.capacity()];
        ({ body } = await device.refresh(body.refresh_token, {
          headers: { 'idempotency-key': 'k'.repeat(128) },
        }));
        expect((await baton.calls()).dynamodb).toEqual({ ...calls, UpdateItem: calls.UpdateItem + 1 });
        expect(baton.capacity()).toEqual({ ...units, writeUnits: units.writeUnits + 1 });
      }
    },
  );
});

test('no password, token or private key is in the log, and no password or token is in the table', async () => {
  const session = await newSession();
  const username = newName();
  await app.call('POST /auth/login', { body: { username: PASSWORD, password: PASSWORD } });
  await app.call('POST /auth/login', { body: `{"username": "${username}", "password": "${PASSWORD}"` });
  await app.call('GET /api/me', { token: `${session.access_token}a` });
  await baton.faults({ service: 'dynamodb', mode: 'error', count: 3 });
  expect(outcomeOf(await app.refresh(session.refresh_token))).toBe('503 temporarily_unavailable');
  await baton.rotateKeys({ emergency: true });

  const secrets = new RegExp(`${PASSWORD}|btr1_|eyJ[\\w-]{20}|privateJwk`);
  expect(baton.logs.filter((line) => secrets.test(line) || line.includes('argon2id'))).toEqual([]);
  expect(JSON.stringify(await baton.table())).not.toMatch(secrets);
});
