import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { createCaller, newName } from '../support/caller.ts';
import { PASSWORD } from '../support/password.ts';

const baton = await startBaton();
afterAll(baton.stop);
const app = createCaller(baton);

const LOGIN = 'POST /auth/login';
const login = (changes) => ({ body: { username: 'alice', password: PASSWORD, ...changes } });
const typed = (type, body, headers) => ({ body, headers: { 'content-type': type, ...headers } });
const latin1 = Buffer.from(JSON.stringify(login({ password: 'grüne wiesen im mai' }).body), 'latin1');
const gzipped = (type) => typed(type, gzipSync(JSON.stringify(login().body)), { 'content-encoding': 'gzip' });

test.each([
  ['Latin-1 that arrives as text', 'POST /auth/signup', typed('application/json', latin1), 400, /UTF-8/],
  ['Latin-1 that arrives as bytes', 'POST /auth/signup', { body: latin1 }, 400, /UTF-8/],
  ['gzipped JSON', LOGIN, gzipped('application/json'), 400, /Content-Encoding/],
  [
    'a gzipped form',
    'POST /auth/refresh',
    gzipped('application/x-www-form-urlencoded'),
    400,
    /Content-Encoding/,
  ],
  ['broken JSON', LOGIN, { body: `{"password": "${PASSWORD}` }, 400, /not valid JSON/],
  ['a list', LOGIN, { body: '[]' }, 400, /must be a JSON object/],
  ['bytes that are not UTF-8', LOGIN, { body: new Uint8Array([0x7b, 0xff]) }, 400, /must be UTF-8/],
  ['no body', LOGIN, {}, 400, /username is required/],
  ['a number for a password', LOGIN, login({ password: 123_456 }), 400, /password must be a string/],
  ['an empty password', LOGIN, login({ password: '' }), 400, /password must not be empty/],
  ['a long password', LOGIN, login({ password: 'a'.repeat(1025) }), 400, /password .*1,?024/],
  ['a long name', LOGIN, login({ username: 'a'.repeat(255) }), 400, /username .*254/],
  ['a name with an escape code', LOGIN, login({ username: 'a\u001b[2J' }), 400, /username .*control/],
  ['an unknown transport', LOGIN, login({ transport: 'pigeon' }), 400, /transport must be/],
  ['a transport that is off', LOGIN, login({ transport: 'hybrid' }), 400, /transport/],
  ['a body over 16 KB', LOGIN, login({ padding: 'a'.repeat(16_384) }), 413, /at most 16384 bytes/],
  ['a token that is no string', 'POST /auth/refresh', { body: { refresh_token: {} } }, 400, /refresh_token/],
  ['a short retry key', 'POST /auth/refresh', { headers: { 'idempotency-key': 'a' } }, 400, /16 to 128/],
  ['an unknown scope', 'POST /auth/logout', { body: { scope: 'every' } }, 400, /"this" or "all"/],
])('%s is refused with its cause and no table call', async (_what, route, request, status, cause) => {
  const reply = await app.call(route, request);
  expect(reply.status).toBe(status);
  expect(reply.body.error_description).toMatch(cause);
  expect(reply.body.error_description).not.toContain(PASSWORD);
  expect(reply.headers.get('x-baton-local-calls')).toBe('{}');
});

test('input as people really send it works like clean input', async () => {
  const username = newName();
  await app.signup(username, 'bearer');
  const fields = { username: ` ${username.toUpperCase()} `, password: PASSWORD, transport: 'bearer' };
  const { body } = await app.call(LOGIN, {
    body: `\uFEFF${JSON.stringify({ ...fields, device_name: null, remember_me: true })}\r\n`,
    headers: { 'content-type': 'application/x-www-form-urlencoded', 'content-encoding': 'UTF-8' },
  });
  expect((await app.refresh(`${body.refresh_token}\n`)).status).toBe(200);
});
