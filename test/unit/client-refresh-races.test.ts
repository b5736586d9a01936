import { afterEach, expect, test, vi } from 'vitest';
import { idle, OTHER_HOST, pretendBrowser } from './client-page.ts';
import { BASE } from './client-script.ts';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

const ORDERS = `${BASE}/orders`;
const letTokenExpire = () => vi.setSystemTime(Date.now() + 301_000);

test("a late reply leaves the retry key of another tab's later refresh", async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const browser = Object.assign(pretendBrowser(OTHER_HOST), { holder: 'ada' });
  const [slow, quick] = [browser.openTab(), browser.openTab()];
  await Promise.all([slow.restore(), quick.restore()]);

  letTokenExpire();
  const land = browser.delay('/auth/refresh');
  const waiting = slow.fetch(ORDERS);
  await idle();
  await quick.fetch(ORDERS);

  letTokenExpire();
  browser.unreachable.add('/auth/refresh');
  await expect(quick.fetch(ORDERS)).rejects.toMatchObject({ code: 'network_error' });
  const unanswered = browser.retryKeys.at(-1);
  browser.unreachable.clear();
  browser.retryKeys.length = 0;
  land();
  await waiting;

  letTokenExpire();
  await quick.fetch(ORDERS);
  expect(browser.retryKeys[0]).toBe(unanswered);

  letTokenExpire();
  await quick.fetch(ORDERS);
  expect(browser.retryKeys.at(-1)).not.toBe(unanswered);
});
