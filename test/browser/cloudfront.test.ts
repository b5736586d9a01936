import { expect, test } from 'vitest';
import { liveSessions, newUser, PAST_EXPIRY } from '../e2e/client-device.ts';
import { startExampleSite } from '../support/cloudfront/site.ts';
import { startChromium } from './chromium.ts';
import { cookieNames, LEFT_AFTER_LOGOUT, login, openTab, stateOf, statusOf } from './site.ts';

const { baton, urlFrom } = await startExampleSite();
const newProfile = await startChromium();

test("the hosting page's site keeps a user signed in behind its distribution", async () => {
  const [site, profile, user] = await Promise.all([urlFrom('203.0.113.9'), newProfile(), newUser(baton)]);
  const tab = await openTab(profile, `${site}/orders/42`);
  const launch = () =>
    tab.evaluate("import('/auth.js').then(({ auth }) => (globalThis.auth = auth).restore())");
  await launch();
  await login(tab, user);
  expect(await liveSessions(baton, user)).toMatchObject([{ ip: '203.0.113.9' }]);

  await tab.reload();
  await launch();
  await baton.advance(PAST_EXPIRY);
  expect(await statusOf(tab, '/api/orders', { method: 'POST' })).toBe(200);
  expect(await statusOf(tab, '/api/orders?status=403')).toBe(403);
  expect(await statusOf(tab, '/api/nothing')).toBe(404);
  expect(await stateOf(tab)).toMatchObject({ status: 'signed-in' });

  await tab.evaluate(() => auth.logout());
  expect(await liveSessions(baton, user)).toEqual([]);
  expect(await cookieNames(profile)).toEqual(LEFT_AFTER_LOGOUT);
});
