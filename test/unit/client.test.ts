import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { createSessionClient } from '../../client/session/index.ts';
import { API, BASE, signedIn } from './client-script.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

describe('the built client', () => {
  test('imports nothing, and on a server it calls nobody and lets the process end', () => {
    expect(readFileSync('dist/client.js', 'utf8')).not.toMatch(/\b(import|require)\b/);
    const script = `
      globalThis.fetch = () => console.log('a request');
      const client = await import('./dist/client.js');
      console.log(Object.keys(client).join(), client.createSessionClient({ baseUrl: '/' }).getState().status);`;
    const run = spawnSync(process.execPath, ['--input-type=module', '-e', script], { timeout: 30_000 });
    expect([run.status, `${run.stdout}${run.stderr}`]).toEqual([
      0,
      'SessionError,createSessionClient loading\n',
    ]);
  });
});

describe('options', () => {
  test.each([
    [{}, 'baseUrl'],
    [{ baseUrl: 'auth.example.com' }, 'not "auth.example.com"'],
    [{ baseUrl: BASE, apiOrigins: ['https://*.example.com'] }, 'apiOrigins'],
    [{ baseUrl: BASE, apiOrigins: ['https://api.*.com'] }, 'apiOrigins'],
    [{ baseUrl: BASE, apiOrigins: ['//example.com'] }, 'apiOrigins'],
    [{ baseUrl: BASE, transport: 'Bearer' }, 'cookie, bearer or hybrid'],
  ])('%j is refused by name', (options, message) => {
    expect(() => createSessionClient(options)).toThrow(message);
  });

  test('URLs work as people paste them', async () => {
    const { auth, requests } = await signedIn({
      baseUrl: `${BASE}/prod/`,
      apiOrigins: ['HTTPS://API.example.com:443/v1/'],
    });
    await auth.fetch(`${API}/orders`);
    expect(requests[0].url).toBe(`${BASE}/prod/auth/login`);
    expect(requests[1].headers.get('authorization')).toBe('Bearer A0');
  });
});

describe.each(['bearer', 'cookie'])('credentials of %s', (transport) => {
  const carries = (request) => request.headers.has('authorization') || request.credentials === 'include';

  test.each([
    [`${API}/orders`, true],
    [`${BASE}?q`, true],
    [`${API}.evil.test/`, false],
    [`${API}:8443/`, false],
    ['http://api.example.com/', false],
    ['https://sub.api.example.com/', false],
    [`https://evil.test/${API}/`, false],
  ])('to %s: %s', async (url, expected) => {
    const { auth, requests } = await signedIn({ transport });
    for (const input of [url, new URL(url), new Request(url)]) {
      await auth.fetch(input);
      expect(carries(requests.at(-1))).toBe(expected);
    }
  });

  test("stay out of a request with the caller's own Authorization, whose 401 is the caller's too", async () => {
    const { auth, routes, requests, sent } = await signedIn({ transport });
    routes['/orders'] = () => new Response(null, { status: 401 });
    await auth.fetch(`${API}/orders`, { headers: { Authorization: 'Basic eA==' } });
    expect(requests.at(-1).headers.get('authorization')).toBe('Basic eA==');
    expect(sent('/auth/refresh')).toEqual([]);
  });
});

describe('a retry', () => {
  const url = `${API}/orders`;
  const post = (body) => ({ method: 'POST', body, duplex: 'half', headers: { 'x-trace': '7' } });
  const form = () => {
    const data = new FormData();
    data.set('file', new Blob(['payload']));
    return data;
  };

  test.each([
    ['a string', () => [url, post('payload')]],
    ['a form', () => [url, post(form())]],
    ['a Request', () => [new Request(url, post('payload'))]],
    ['a Request with a form', () => [new Request(url, post(form()))]],
  ])('of %s has the same body and headers, and the new token', async (_, build) => {
    const { auth, routes } = await signedIn();
    const seen = [];
    routes['/orders'] = async (request) => {
      seen.push({
        ...Object.fromEntries(request.headers),
        method: request.method,
        body: await request.text(),
      });
      return new Response(null, { status: seen.length === 1 ? 401 : 201 });
    };
    expect((await auth.fetch(...build())).status).toBe(201);
    expect(seen[0]).toMatchObject({
      method: 'POST',
      'x-trace': '7',
      body: expect.stringContaining('payload'),
    });
    expect(seen[1]).toEqual({ ...seen[0], authorization: 'Bearer A1' });
  });
});

test('a value that JSON cannot hold makes a call reject, and never throw at once', async () => {
  const { auth, sent } = await signedIn();
  const calls = [
    auth.changePassword({ currentPassword: 1n, newPassword: 2n }),
    auth.login({ username: 'ada', password: 1n }),
  ];
  const outcomes = await Promise.allSettled(calls);
  expect(outcomes.map(({ reason }) => reason?.name)).toEqual(['SessionError', 'SessionError']);
  expect(sent('/auth/password')).toEqual([]);
});

test('the state is one object until it changes, and a listener can leave', async () => {
  const { auth } = await signedIn();
  const { getState, subscribe } = auth;
  const [stays, leaves] = [vi.fn(), vi.fn()];
  subscribe(stays);
  subscribe(leaves)();
  const before = getState();
  await auth.refresh();
  expect(getState()).toBe(before);
  await auth.logout();
  expect(stays.mock.calls).toEqual([[{ status: 'signed-out', reason: 'logout' }]]);
  expect(leaves).not.toHaveBeenCalled();
});
