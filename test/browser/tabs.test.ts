import { afterAll, expect, test } from 'vitest';
import { liveSessions, newUser, PAST_EXPIRY } from '../e2e/client-device.ts';
import { startBaton } from '../support/baton.ts';
import { startChromium } from './chromium.ts';
import { cookieNames, LEFT_AFTER_LOGOUT, login, startClient, stateOf, statusOf } from './site.ts';

const API = '/api/strict/me';
const LOGGED_OUT = { status: 'signed-out', reason: 'logout' };

const baton = await startBaton();
afterAll(baton.stop);
const newProfile = await startChromium();

/** Any document on Baton's own origin will do for an app. */
async function load(tab) {
  await tab.goto(`${baton.url}/_local/demo/icon.svg`);
  return startClient(tab, { baseUrl: '/' }, '/_local/client.js');
}

const openTab = async (profile) => load(await profile.newPage());

async function signedInTabs(count, initScript = '') {
  const [profile, user] = await Promise.all([newProfile(), newUser(baton)]);
  await profile.addInitScript(initScript);
  const tabs = [await openTab(profile)];
  await login(tabs[0], user);
  while (tabs.length < count) tabs.push(await openTab(profile));
  return { profile, user, tabs };
}

const refreshCookie = async (profile) =>
  (await profile.cookies()).find(({ name }) => name.endsWith('refresh'));

/** Expires the token, has every tab make a call at once, and gives the number of requests to refresh. */
async function wakeAll(tabs) {
  await baton.advance(PAST_EXPIRY);
  const before = baton.invocations().refresh;
  expect(await Promise.all(tabs.map((tab) => statusOf(tab, API)))).toEqual(tabs.map(() => 200));
  return baton.invocations().refresh - before;
}

/** Runs in a page, and tells the test as each refresh begins and ends. */
function reportRefreshes() {
  const send = window.fetch;
  window.fetch = async (input, init) => {
    if (!String(input).endsWith('/auth/refresh')) return send(input, init);
    await window.changeUnderWay?.(1);
    return send(input, init).finally(() => window.changeUnderWay?.(-1));
  };
}

test('eight tabs that wake on an expired token take turns and share a refresh, with Web Locks', async () => {
  const { profile, tabs } = await signedInTabs(8, reportRefreshes);
  let underWay = 0;
  let mostAtOnce = 0;
  await profile.exposeFunction('changeUnderWay', (change) => {
    underWay += change;
    mostAtOnce = Math.max(mostAtOnce, underWay);
  });
  const requests = [];
  while (requests.length < 8) requests.push(await wakeAll(tabs));
  expect(mostAtOnce).toBe(1);
  expect(Math.max(...requests)).toBeLessThanOrEqual(tabs.length);
  // Not at every waking: a lock can reach the next tab before the last one's write to localStorage does.
  expect(requests).toContain(1);
});

test('eight tabs that wake on an expired token all get through, with no lock', async () => {
  const { profile, tabs } = await signedInTabs(8, 'delete Navigator.prototype.locks');
  let keyReplies = 0;
  profile.on('response', (response) => {
    if (response.status() === 202) keyReplies++;
  });
  const requests = await wakeAll(tabs);
  expect(requests - keyReplies).toBeLessThanOrEqual(8);
  // Another tab may use up a tab's retry key. A 202 then brings a new one and spends no token, at most twice a tab.
  expect(requests).toBeLessThanOrEqual(24);
  await baton.advance(PAST_EXPIRY);
  expect(await statusOf(tabs[7], API)).toBe(200);
});

test('a tab that closes mid-refresh frees the lock, and the session is there a week later', async () => {
  const { profile, tabs } = await signedInTabs(2);
  const [doomed, survivor] = tabs;
  const { name, value } = await refreshCookie(profile);
  const serverStatus = Promise.withResolvers();
  // The server gets the request, and the browser never gets the reply.
  await doomed.route('**/auth/refresh', async (route) => {
    const headers = {
      cookie: `${name}=${value}`,
      'idempotency-key': route.request().headers()['idempotency-key'],
    };
    serverStatus.resolve((await fetch(route.request().url(), { method: 'POST', headers })).status);
  });
  await doomed.evaluate(() => void auth.refresh());
  expect(await serverStatus.promise).toBe(200);
  await doomed.goto('about:blank');
  await doomed.close();
  expect((await refreshCookie(profile)).value).toBe(value);

  await baton.advance(7 * 86_400);
  expect(await statusOf(survivor, API)).toBe(200);
  expect((await refreshCookie(profile)).value).not.toBe(value);
});

test('a refresh waits for the one in another tab', async () => {
  const [first, second] = (await signedInTabs(2)).tabs;
  const held = Promise.withResolvers();
  await first.route('**/auth/refresh', held.resolve);
  await first.evaluate(() => void auth.refresh());
  const route = await held.promise;
  const waiting = second.evaluate(() => auth.refresh());
  await expect.poll(() => first.evaluate(async () => (await navigator.locks.query()).pending.length)).toBe(1);
  await route.continue();
  await waiting;
  expect(await statusOf(second, API)).toBe(200);
});

test('a frozen tab keeps the lock for 20 s and no longer', async () => {
  const [frozen, other] = (await signedInTabs(2)).tabs;
  await frozen.evaluate(() => {
    navigator.locks.request('baton.', () => new Promise(() => {})).catch(() => {});
  });
  await other.clock.install();
  const refreshing = other.evaluate(() => auth.refresh());
  await expect
    .poll(() => frozen.evaluate(async () => (await navigator.locks.query()).pending.length))
    .toBe(1);
  await other.clock.runFor(20_000);
  await refreshing;
  expect(await statusOf(other, API)).toBe(200);
});

test('a logout and a login in one tab reach the other unasked', async () => {
  const { profile, user, tabs } = await signedInTabs(2);
  const [actor, watcher] = tabs;
  await actor.evaluate(() => auth.logout());
  await expect.poll(() => stateOf(watcher)).toEqual(LOGGED_OUT);
  expect(await cookieNames(profile)).toEqual(LEFT_AFTER_LOGOUT);
  expect(await statusOf(watcher, API)).toBe(401);

  await login(actor, user);
  await expect.poll(() => stateOf(watcher)).toMatchObject({ status: 'signed-in', userId: user.userId });
  expect(await statusOf(watcher, API)).toBe(200);
});

test('a logout while offline survives a reload, and arrives when the network is back', async () => {
  const { profile, user, tabs } = await signedInTabs(1);
  const [tab] = tabs;
  await profile.route('**/auth/*', (route) => route.abort('internetdisconnected'));
  expect(await tab.evaluate(() => auth.logout())).toBe(false);
  await load(tab);
  expect(await stateOf(tab)).toEqual(LOGGED_OUT);
  expect(await statusOf(tab, API)).toBe(401);
  expect(await liveSessions(baton, user)).toHaveLength(1);

  await profile.setOffline(true);
  await profile.unrouteAll();
  await profile.setOffline(false);
  await expect.poll(() => cookieNames(profile)).toEqual(LEFT_AFTER_LOGOUT);
  expect(await liveSessions(baton, user)).toEqual([]);
});

test('script can read no token, wherever it looks', async () => {
  const { profile, tabs } = await signedInTabs(1);
  const visible = await tabs[0].evaluate(async () => {
    await auth.refresh();
    const refreshReply = await fetch('/auth/refresh', { method: 'POST' });
    return JSON.stringify([
      await cookieStore.getAll(),
      { ...localStorage },
      { ...sessionStorage },
      await indexedDB.databases(),
      await auth.getAccessToken(),
      auth.getState(),
      [...refreshReply.headers],
      await refreshReply.text(),
    ]);
  });
  expect(visible).toContain('expires_in');
  expect(visible).not.toMatch(/eyJ|btr1_|btd1_/);
  const tokens = (await profile.cookies()).filter(({ name }) => name !== '__Host-baton-label');
  expect(tokens).toMatchObject(Array(3).fill({ httpOnly: true, secure: true }));
});

test('a form is retried with its body after a 401', async () => {
  const [tab] = (await signedInTabs(1)).tabs;
  await baton.advance(PAST_EXPIRY);
  const bodies = [];
  await tab.route(`**${API}`, (route) => {
    bodies.push(route.request().postData());
    return route.continue();
  });
  const status = await tab.evaluate(async (url) => {
    const body = new FormData();
    body.set('note', 'keep me');
    return (await auth.fetch(new Request(url, { method: 'POST', body }))).status;
  }, API);
  expect(status).toBe(200);
  expect(bodies).toEqual(Array(2).fill(expect.stringContaining('keep me')));
});
