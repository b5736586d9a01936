import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Baton, startBaton } from '../support/baton.ts';
import { PASSWORD } from '../support/password.ts';

let baton: Baton;
beforeAll(async () => {
  baton = await startBaton({ allowedOrigins: ['http://localhost:5173'], breachedPasswords: true });
});
afterAll(() => baton?.stop());

/** Unlike `fetch`, this sends any header and leaves the path as it is. */
async function send(path, { body, headers } = {}) {
  const method = body === undefined ? 'GET' : 'POST';
  const [reply] = await once(request(baton.url, { path, method, headers }).end(body), 'response');
  return { status: reply.statusCode, headers: reply.headers, text: await text(reply) };
}
const post = (name, input) => send(`/_local/${name}`, { body: JSON.stringify(input) });

test('the totals start at nothing', async () => {
  expect(await baton.calls()).toEqual({ dynamodb: {}, secretsmanager: {} });
});

describe('who may use the controls', () => {
  test.each([
    { origin: 'https://other.example' },
    { origin: 'http://localhost:5173' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
    { host: 'other.example' },
    { host: 'other.example', origin: 'http://other.example', 'sec-fetch-site': 'same-origin' },
  ])('not a request with %j', async (headers) => {
    const before = baton.invocations();
    expect((await send('/_local/table', { headers })).status).toBe(403);
    expect((await send('/_local/admin', { headers, body: '{"action":"listKeys"}' })).status).toBe(403);
    expect(baton.invocations()).toEqual(before);
  });

  test.each(['localhost', '127.0.0.1', '[::1]'])("the runner's own page at %s", async (name) => {
    const host = `${name}:${new URL(baton.url).port}`;
    const headers = { host, origin: `http://${host}`, 'sec-fetch-site': 'same-origin' };
    expect((await send('/_local/faults', { headers, body: '{}' })).status).toBe(200);
  });
});

test.each([
  ['clock', '{"advance_seconds": "60"}', 'advance_seconds'],
  ['clock', '{"advance_seconds": -1}', 'advance_seconds'],
  ['clock', '{"advance_seconds": 1e300}', 'advance_seconds'],
  ['clock', '{"seconds": 1}', 'advance_seconds'],
  ['clock', 'advance_seconds=1', 'JSON object'],
  ['rotate-keys', '{"emergancy": true}', 'emergancy'],
  ['faults', '{"service": "sns", "mode": "error"}', 'dynamodb'],
  ['faults', '{"service": "dynamodb", "mode": "slow"}', 'apply-then-error'],
  ['faults', '{"service": "dynamodb", "mode": "error", "skip": -1}', 'skip: It must be a whole number'],
  ['faults', '{"service": "dynamodb", "mode": "error", "skip": 1.5}', 'skip: It must be a whole number'],
  ['faults', '{"service": "dynamodb", "mode": "error", "skip": "2"}', 'skip: It must be a whole number'],
])('%s refuses %s and names the cause', async (name, body, cause) => {
  expect(await send(`/_local/${name}`, { body })).toMatchObject({
    status: 400,
    text: expect.stringContaining(cause),
  });
});

test('admin failures get a status of their kind', async () => {
  const user = { action: 'createUser', username: 'ada', password: PASSWORD };
  expect((await post('admin', user)).status).toBe(200);
  expect((await post('admin', user)).status).toBe(409);
  expect((await post('admin', { action: 'nothing' })).status).toBe(400);
  const session = { action: 'getSessionData', userId: 'nobody', sessionId: '0'.repeat(32) };
  expect((await post('admin', session)).status).toBe(404);
  await baton.faults({ service: 'dynamodb', mode: 'error', count: 100 });
  expect((await post('admin', session)).status).toBe(503);
  await baton.faults({});
});

test("the table comes in DynamoDB's own notation", async () => {
  await baton.admin('startSession', { userId: 'grace' });
  expect(JSON.parse((await send('/_local/table')).text)[0].pk).toEqual({ S: expect.any(String) });
});

test('a rotation adds a key, and an emergency replaces them all', async () => {
  const kids = async () => (await baton.admin('listKeys')).keys.map(({ kid }) => kid);
  const [first] = await kids();
  await baton.rotateKeys();
  const rotated = await kids();
  expect(rotated).toEqual([first, expect.any(String)]);
  await baton.rotateKeys({ emergency: true });
  expect(await kids()).toEqual([expect.not.toBeOneOf(rotated)]);
});

describe('the demo page', () => {
  test('is served with the client, and may load nothing from elsewhere', async () => {
    const page = await send('/');
    expect(page.text).toBe(readFileSync('tools/local/demo/index.html', 'utf8'));
    expect(page.headers['content-security-policy']).toContain("default-src 'self';");
    expect((await send('/_local/client.js')).text).toContain('createSessionClient');
  });

  test.each(['../main.ts', '..%2Fmain.ts', '..\\main.ts', 'missing.js'])('has no file %s', async (name) => {
    expect((await send(`/_local/demo/${name}`)).status).toBe(404);
  });
});

test('the admin control refuses a number that would reach the function as null', async () => {
  const body = '{"action": "setClaims", "userId": "ada", "claims": {"org": 1e400}}';
  const reply = await fetch(`${baton.url}/_local/admin`, { method: 'POST', body });
  expect([reply.status, (await reply.json()).error_description]).toEqual([
    400,
    expect.stringContaining('as a string'),
  ]);
});

test('a stand-in plays Have I Been Pwned, and can be made to fail', async () => {
  const create = (password) => baton.admin('createUser', { username: 'breached', password });
  const asked = async () => (await baton.calls())['pwned-passwords']?.GetRange ?? 0;
  const before = await asked();
  expect((await create('this password was breached')).error_description).toMatch(/data breach/);
  expect(baton.logs.join()).not.toContain('breach_check_failed');

  await baton.faults({ service: 'pwned-passwords', mode: 'hang' });
  expect((await create('this password was breached')).user.username).toBe('breached');
  expect(baton.logs.join()).toMatch(/breach_check_failed.*timeout/);
  expect(await asked()).toBe(before + 2);
});
