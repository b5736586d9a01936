import { afterEach, expect, test, vi } from 'vitest';
import { idle, OTHER_HOST, pretendBrowser } from './client-page.ts';
import { BASE } from './client-script.ts';

afterEach(() => vi.unstubAllGlobals());

const ORDERS = `${BASE}/orders`;

async function signedInTab(origin) {
  const browser = Object.assign(pretendBrowser(origin), { holder: 'ada' });
  const tab = browser.openTab();
  await tab.restore();
  return { browser, tab };
}

test('a page notices a login that overtakes its first refresh', async () => {
  const browser = pretendBrowser(BASE);
  const land = browser.delay('/auth/refresh');
  const tab = browser.openTab();
  await idle();
  browser.holder = 'bob';
  land();
  await tab.fetch(ORDERS);
  expect(tab.getState().userId).toBe('bob');
});

test('once Baton has said that the cookies changed, no outage lets a request out', async () => {
  const { browser, tab } = await signedInTab(OTHER_HOST);
  browser.holder = 'bob';
  browser.unreachable.add('/auth/refresh');
  tab.comeIntoView();
  await idle();
  browser.unreachable.add('/auth/cookies');
  await expect(tab.fetch(ORDERS)).rejects.toMatchObject({ code: 'network_error' });
  expect(browser.requests).not.toContain('/orders');
});

test('a request that waits for one check also waits for a later one', async () => {
  const { browser, tab } = await signedInTab(OTHER_HOST);
  const landFirst = browser.delay('/auth/cookies');
  tab.comeIntoView();
  const outcome = tab.fetch(ORDERS).catch((error) => error.code);
  await idle();
  browser.holder = 'bob';
  const landSecond = browser.delay('/auth/cookies');
  tab.comeIntoView();
  landFirst();
  await idle();
  landSecond();
  expect(await outcome).toBe('user_changed');
});

test('the label is compared again after the client adopts a session that has since been replaced', async () => {
  const { browser, tab } = await signedInTab(BASE);
  await tab.fetch(ORDERS);
  browser.unreachable.add('/auth/session').add('/auth/refresh');
  await tab.adoptSession({ user_id: 'bob', session_id: 'bob', expires_in: 300 });
  browser.unreachable.clear();
  await expect(tab.fetch(ORDERS)).rejects.toMatchObject({ code: 'user_changed' });
});

test('restore() does not take the answer to a refresh that left before it was called', async () => {
  const browser = pretendBrowser(OTHER_HOST);
  const land = browser.delay('/auth/refresh');
  const tab = browser.openTab();
  await idle();
  browser.holder = 'bob';
  const restoring = tab.restore();
  await idle();
  land();
  expect(await restoring).toMatchObject({ userId: 'bob' });
});

test('a tab remembers whom it shows when a new tab writes to a cleared storage', async () => {
  const { browser, tab } = await signedInTab(BASE);
  localStorage.clear();
  browser.unreachable.add('/auth/refresh');
  await browser.openTab().restore();
  tab.comeIntoView();
  await idle();
  browser.unreachable.clear();
  browser.holder = 'bob';
  await expect(tab.fetch(ORDERS)).rejects.toMatchObject({ code: 'user_changed' });
});
