import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { usersApp } from '../support/users-app.ts';
import { createDevice, newUser, PAST_EXPIRY } from './client-device.ts';

const ORIGINS = ['https://app.example.com', 'https://admin.example.com'];

const folder = mkdtempDisposableSync(join(tmpdir(), 'baton-middy-'));
await build({
  entryPoints: [join(import.meta.dirname, 'middy-handler.mjs')],
  outfile: join(folder.path, 'index.mjs'),
  bundle: true,
  format: 'esm',
  platform: 'node',
});

// The service has no allowedOrigins, so the gateway leaves CORS to the function.
const app = usersApp({}, ({ service, integrationOf }) => {
  const integration = integrationOf(folder.path, { ISSUER: service.issuer, ORIGINS: ORIGINS.join(' ') });
  service.api.addRoutes({ path: '/orders', integration });
});
const baton = await startBaton({}, { app });
afterAll(async () => {
  await baton.stop();
  folder.remove();
});
// The worst reading of the gateway, which can't touch a route that has no authorizer.
await baton.gateway({ unauthorized: 500, cors_on_refusals: false });

const ORDERS = `${baton.url}/orders`;
const runs = () => baton.logs.filter((line) => line.includes('the handler ran')).length;

async function shopper(transport, claims = { role: 'buyer' }) {
  const user = await newUser(baton);
  await baton.admin('setClaims', { userId: user.userId, claims });
  const device = createDevice(baton, transport);
  const auth = device.open();
  await auth.login(user);
  const statuses = [];
  // The device's own way to the network takes only the routes of Baton's OpenAPI file.
  device.intercept('/orders', async (_forward, request) => {
    const response = await fetch(request);
    statuses.push(response.status);
    return response;
  });
  const order = (headers) => auth.fetch(ORDERS, { method: 'PUT', body: 'tea', headers });
  return { userId: user.userId, order, statuses };
}

test.each(['cookie', 'bearer'])('an expired token costs the %s client one retry', async (transport) => {
  const { userId, order, statuses } = await shopper(transport);
  const before = runs();
  await baton.advance(PAST_EXPIRY);
  expect(await (await order()).json()).toEqual({ userId, got: 'tea' });
  expect(statuses).toEqual([401, 200]);
  await expect.poll(runs).toBe(before + 1);
});

test('a missing claim gets a 403 that names it, and no retry', async () => {
  const { order, statuses } = await shopper('bearer', { role: 'guest' });
  expect((await (await order()).json()).error).toBe('insufficient_scope');
  expect(statuses).toEqual([403]);
});

test('the cookie works from the listed origins, and from no other', async () => {
  const { order, statuses } = await shopper('cookie');
  for (const origin of [...ORIGINS, 'https://example.net']) await order({ origin });
  expect(statuses).toEqual([200, 200, 403]);
});

test.each(ORIGINS)('%s passes preflight on an ANY route, and can read a refusal', async (origin) => {
  const headers = { origin, 'access-control-request-method': 'PUT' };
  const preflight = await fetch(ORDERS, { method: 'OPTIONS', headers });
  const refusal = await fetch(ORDERS, { headers: { origin } });
  expect([preflight.status, refusal.status]).toEqual([204, 401]);
  expect(preflight.headers.get('access-control-allow-methods')).toBe('PUT');
  expect(refusal.headers.get('www-authenticate')).toBe('Bearer');
  for (const reply of [preflight, refusal]) {
    expect(reply.headers.get('access-control-allow-origin')).toBe(origin);
    expect(reply.headers.get('access-control-allow-credentials')).toBe('true');
  }
});

test('once the guard has seen the new key, a token of a revoked key costs one retry', async () => {
  const { order, statuses } = await shopper('bearer');
  await order();
  await baton.admin('revokeKeys');
  // Past the time for which the service's other functions may hold the old key, and short of the expiry.
  await baton.advance(120);
  expect((await (await shopper('bearer')).order()).status).toBe(200);
  await order();
  expect(statuses).toEqual([200, 401, 200]);
});
