import { afterAll, describe, expect, test } from 'vitest';
import { liveSessions, newUser, PAST_EXPIRY, TRANSPORTS } from '../e2e/client-device.ts';
import { startBaton } from '../support/baton.ts';
import { startChromium } from './chromium.ts';
import {
  cookieNames,
  LEFT_AFTER_LOGOUT,
  login,
  openTab,
  startClient,
  startSite,
  stateOf,
  statusOf,
} from './site.ts';

const [app, stranger] = [await startSite(), await startSite()];
const settings = { allowedOrigins: [app.sameSite, app.otherSite], transports: TRANSPORTS };
const baton = await startBaton(settings);
const crossSiteBaton = await startBaton({ ...settings, crossSiteCookies: true });
afterAll(() => Promise.all([baton.stop(), crossSiteBaton.stop()]));
const newProfile = await startChromium();

async function signedInTab(service, origin, options = {}) {
  const [profile, user] = await Promise.all([newProfile(), newUser(service)]);
  const tab = await openTab(profile, origin, { baseUrl: service.url, ...options });
  await login(tab, user);
  return { profile, user, tab };
}

describe.each([
  ['another origin of the same site', baton, app.sameSite],
  ['another site, with crossSiteCookies', crossSiteBaton, app.otherSite],
])('an app on %s', (_, service, origin) => {
  const api = `${service.url}/api/strict/me`;

  test.each(['cookie', 'hybrid'])('signs in, reloads, refreshes and signs out with %s', async (transport) => {
    const { profile, tab } = await signedInTab(service, origin, { transport });
    expect(await statusOf(tab, api, { method: 'POST' })).toBe(200);
    await tab.reload();
    await startClient(tab, { baseUrl: service.url, transport });
    await service.advance(PAST_EXPIRY);
    expect(await statusOf(tab, api)).toBe(200);
    expect(await tab.evaluate(() => document.cookie + JSON.stringify(localStorage))).not.toMatch(/eyJ|btr1_/);
    await tab.evaluate(() => auth.logout());
    expect(await cookieNames(profile)).toEqual(LEFT_AFTER_LOGOUT);
    expect(await statusOf(tab, api)).toBe(401);
  });

  test.each(['sameSite', 'otherSite'])(
    "can't be ridden by a page at %s that is not allowed",
    async (where) => {
      const { profile, user, tab } = await signedInTab(service, origin);
      const other = await newUser(service);
      const page = await openTab(profile, stranger[where]);
      const before = await profile.cookies();

      const read = await page.evaluate(
        (url) =>
          fetch(url, { credentials: 'include' }).then(
            () => 'read',
            () => 'blocked',
          ),
        api,
      );
      expect(read).toBe('blocked');
      const seen = service.logs.length;
      for (const path of ['/api/strict/me', '/auth/refresh', '/auth/logout', '/auth/login']) {
        const init = { method: 'POST', mode: 'no-cors', credentials: 'include', body: JSON.stringify(other) };
        await page.evaluate(([url, init]) => fetch(url, init).catch(() => {}), [service.url + path, init]);
      }
      const apiLine = service.logs.slice(seen).find((line) => line.includes('/api/strict/me'));
      expect(apiLine).toMatch(/\b40[13]\b/);
      await page.evaluate((action) => {
        document.body
          .appendChild(Object.assign(document.createElement('form'), { method: 'POST', action }))
          .submit();
      }, `${service.url}/auth/logout`);
      await page.waitForURL('**/auth/logout', { timeout: 1000 }).catch(() => {});

      expect(await profile.cookies()).toEqual(before);
      expect(await liveSessions(service, user)).toHaveLength(1);
      expect(await liveSessions(service, other)).toEqual([]);
      expect(await statusOf(tab, api)).toBe(200);
    },
  );
});

test('hybrid reaches an API on another site, where no cookie goes, from every tab', async () => {
  const apiOrigin = baton.url.replace('localhost', '127.0.0.1');
  const options = { baseUrl: baton.url, transport: 'hybrid', apiOrigins: [apiOrigin] };
  const { profile, tab } = await signedInTab(baton, app.sameSite, options);
  const tabs = [tab, await openTab(profile, app.sameSite, options)];
  await baton.advance(PAST_EXPIRY);
  expect(await Promise.all(tabs.map((each) => statusOf(each, `${apiOrigin}/api/me`)))).toEqual([200, 200]);
  expect(await cookieNames(profile)).toEqual([
    '__Host-baton-device',
    '__Host-baton-label',
    '__Host-baton-refresh',
  ]);

  const unlisted = await openTab(profile, app.sameSite, { ...options, apiOrigins: [] });
  expect(await statusOf(unlisted, `${apiOrigin}/api/me`)).toBe(401);
});

test.each(['cookie', 'hybrid'])(
  '%s on another site reports blocked cookies, and does not loop',
  async (transport) => {
    const tab = await openTab(await newProfile(), app.otherSite, { baseUrl: baton.url, transport });
    const code = await tab.evaluate(
      (user) => auth.login(user).catch((error) => error.code),
      await newUser(baton),
    );
    expect(code).toBe('cookies_blocked');
    const before = baton.invocations().refresh;
    expect(await statusOf(tab, `${baton.url}/api/me`)).toBe(401);
    expect(baton.invocations().refresh).toBe(before);
    expect(await stateOf(tab)).toEqual({ status: 'signed-out', reason: 'cookies_blocked' });
  },
);
