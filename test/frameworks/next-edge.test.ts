import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { startNext } from './rig/next-app.ts';
import { oldestNode } from './rig/processes.ts';
import { expectUncacheable } from './rig/scenarios.ts';
import { startStage } from './rig/stage.ts';
import { signedInVisitor } from './rig/visitor.ts';

// One build serves for both the edge runtime and `strict`.
const surroundings = await startStage();
const app = await startNext(surroundings, {
  proxyFile: 'middleware.ts',
  sessions: surroundings.example('sessions.ts').replace('audience:', "revocation: 'strict', audience:"),
  node: oldestNode().path,
});
const stage = { ...surroundings, app };
const { baton, witness } = stage;

test('the middleware is built for the edge runtime, and uses nothing that it lacks', () => {
  const manifest = JSON.parse(
    readFileSync(join(app.folder, '.next/server/middleware-manifest.json'), 'utf8'),
  );
  expect(manifest.middleware['/'].files.join()).toContain('server/edge');
  expect(app.buildLog).not.toMatch(/not supported in the Edge Runtime/i);
});

test('a visitor logs in, gets a page and sends a form after expiry, and logs out', async () => {
  const { tab, user, open, expire, heading } = await signedInVisitor(stage);
  await expire();
  await expectUncacheable(await tab.goto('/orders'));
  expect(await tab.innerText('h1')).toBe(`Orders of ${user.userId}`);

  await open('/home');
  await tab.fill('[name=text]', 'Hi');
  await expire();
  await Promise.all([tab.waitForURL('/note'), tab.click('text=Send')]);
  expect(witness.of('note')).toEqual([expect.objectContaining({ userId: user.userId, text: 'Hi' })]);

  await open('/home');
  expect(await tab.evaluate(() => auth.logout())).toBe(true);
  expect(await heading('/orders')).toBe('Log in');
});

test('with strict, the very next page after a session has ended is signed out', async () => {
  const { user, heading } = await signedInVisitor(stage);
  expect(await heading('/orders')).toBe(`Orders of ${user.userId}`);
  await baton.admin('disableUser', { userId: user.userId });
  expect(await heading('/orders')).toBe('Log in');
});

test.each([
  ['a lone cookie', (token) => ({ cookie: `${COOKIES.access}=${token}` })],
  ['a bearer token', (token) => ({ authorization: `Bearer ${token}` })],
  ['both', (token) => ({ authorization: `Bearer ${token}`, cookie: `${COOKIES.access}=${token}` })],
])(
  'with strict, a page that verifies for itself does not admit an ended session by %s',
  async (_how, carry) => {
    const { user, cookie } = await signedInVisitor(stage);
    const init = { headers: carry(await cookie(COOKIES.access)), redirect: 'manual' };
    expect((await fetch(`${app.url}/orders`, init)).status).toBe(200);
    await baton.admin('disableUser', { userId: user.userId });
    expect((await fetch(`${app.url}/orders`, init)).headers.get('location')).toBe('/login');
  },
);
