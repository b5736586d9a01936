import { afterEach, describe, expect, test, vi } from 'vitest';
import { idle, OTHER_HOST, pretendBrowser } from './client-page.ts';

afterEach(() => vi.unstubAllGlobals());

describe('a logout in a tab that shows nobody', () => {
  async function signedOutTab() {
    const browser = pretendBrowser(OTHER_HOST);
    const tab = browser.openTab();
    await tab.restore();
    return { browser, tab };
  }

  test('ends the session that the cookies hold', async () => {
    const { browser, tab } = await signedOutTab();
    browser.holder = 'ada';
    expect(await tab.logout()).toBe(true);
    expect(browser.holder).toBeUndefined();
  });

  test('says so if it could not ask', async () => {
    const { browser, tab } = await signedOutTab();
    browser.unreachable.add('/auth/cookies').add('/auth/logout');
    expect(await tab.logout()).toBe(false);
  });

  test('leaves nothing for the next page to deliver', async () => {
    const { browser, tab } = await signedOutTab();
    browser.delay('/auth/cookies');
    browser.delay('/auth/logout');
    tab.logout();
    await idle();
    browser.holder = 'bob';
    expect(await browser.openTab().restore()).toMatchObject({ userId: 'bob' });
  });

  test('spares someone who logs in while it waits for its turn', async () => {
    const browser = pretendBrowser(OTHER_HOST);
    const land = browser.delay('/auth/refresh');
    const tab = browser.openTab();
    await idle();
    const loggingOut = tab.logout();
    await idle();
    browser.holder = 'bob';
    land();
    await loggingOut;
    expect(browser.holder).toBe('bob');
  });
});

test("a login's last step does not undo another tab's logout of that session", async () => {
  const browser = pretendBrowser(OTHER_HOST);
  const [first, second] = [browser.openTab(), browser.openTab()];
  await idle();
  const land = browser.delay('/auth/session');
  const loggingIn = first.login({ username: 'ada', password: 'secret' });
  await idle();
  await second.restore();
  browser.unreachable.add('/auth/logout');
  await second.logout();
  land();
  await loggingIn;
  expect(first.getState()).toEqual({ status: 'signed-out', reason: 'logout' });
});

test("a logout that outranks a login spares another tab's login", async () => {
  const browser = pretendBrowser(OTHER_HOST);
  const [first, second] = [browser.openTab(), browser.openTab()];
  await idle();
  await first.login({ username: 'ada', password: 'secret' });
  const failLogin = browser.delay('/auth/login');
  const loggingIn = first.login({ username: '', password: 'wrong' }).catch(() => undefined);
  await idle();
  const loggingOut = first.logout();
  await idle();
  await second.login({ username: 'bob', password: 'secret' });
  failLogin();
  await Promise.all([loggingIn, loggingOut]);
  expect(browser.holder).toBe('bob');
});

test('adopting a session that another tab has logged out of leaves the logout pending', async () => {
  const browser = Object.assign(pretendBrowser(OTHER_HOST), { holder: 'ada' });
  const [first, second] = [browser.openTab(), browser.openTab()];
  await second.restore();
  browser.unreachable.add('/auth/logout');
  await second.logout();
  await first.adoptSession({ user_id: 'ada', session_id: 'ada', expires_in: 300 });
  expect(first.getState()).toEqual({ status: 'signed-out', reason: 'logout' });
});

test('a logout everywhere names its session even after a plain logout has overtaken it', async () => {
  const browser = Object.assign(pretendBrowser(OTHER_HOST), { holder: 'ada' });
  const tab = browser.openTab();
  await tab.restore();
  browser.holder = 'bob';
  const land = browser.delay('/auth/refresh');
  const everywhere = tab.logout({ scope: 'all' });
  await idle();
  const here = tab.logout();
  await idle();
  land();
  await Promise.allSettled([everywhere, here]);
  expect(browser.holder).toBe('bob');
});
