import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { newUser, PAST_EXPIRY } from '../e2e/client-device.ts';
import { startBaton } from '../support/baton.ts';
import { startChromium } from './chromium.ts';
import { openTab, startSite, stateOf, statusOf } from './site.ts';

const app = await startSite();
const baton = await startBaton({ allowedOrigins: [app.sameSite] });
afterAll(baton.stop);
const newProfile = await startChromium();

const pages = ['web-client', 'phone-apps']
  .map((name) => readFileSync(`docs/guides/${name}.md`, 'utf8'))
  .join('');

/** The examples in the manual that begin with a file name, pointed at the runner. */
const examples = new Map(
  Array.from(pages.matchAll(/```jsx?\n\/\/ (\S+)\n(.*?)```/gs), ([, name, code]) => [
    name,
    code.replace('/orders', '/api/me').replace(/https:\/\/\w+\.example\.com/g, baton.url),
  ]),
);

/** With the limits that the real one has on keys and values. */
const SECURE_STORE = `
  const checked = (key) => (/^[\\w.-]+$/.test(key) ? key : Promise.reject(new Error('Bad key')));
  export const getItemAsync = async (key) => sessionStorage.getItem(await checked(key));
  export const setItemAsync = async (key, value) => sessionStorage.setItem(await checked(key), value.slice(0, 2048));
  export const deleteItemAsync = async (key) => sessionStorage.removeItem(await checked(key));`;

async function openExamples() {
  const profile = await newProfile();
  const files = new Map([...examples, ['secure-store.js', SECURE_STORE]]);
  for (const [name, code] of files) {
    const body = code.replace("'expo-secure-store'", "'./secure-store.js'");
    await profile.route(`${app.sameSite}/${name}`, (route) =>
      route.fulfill({ body, contentType: 'text/javascript' }),
    );
  }
  return openTab(profile, app.sameSite);
}

test('the plain web example signs in, calls the API, and is still signed in after a reload', async () => {
  const [tab, user] = await Promise.all([openExamples(), newUser(baton)]);
  const start = () =>
    tab.evaluate(`
      document.body.innerHTML = '<form><input name=username><input name=password><button>Go</button></form><output>';
      import('/page.js').then(() => {})`);
  await start();
  await tab.fill('[name=username]', user.username);
  await tab.fill('[name=password]', user.password);
  await tab.click('button');
  expect(await tab.locator('output:not(:empty)').innerText()).toContain(user.userId);
  await tab.reload();
  await start();
  await tab.locator('form').waitFor({ state: 'hidden' });
});

test('the React Native example keeps its session in the secure store', async () => {
  const [tab, user] = await Promise.all([openExamples(), newUser(baton)]);
  const launch = () =>
    tab.evaluate("import('/auth.native.js').then((app) => void (globalThis.auth = app.auth))");
  await launch();
  await tab.evaluate((user) => auth.login(user), user);
  await tab.reload();
  await baton.advance(PAST_EXPIRY);
  await launch();
  expect(await statusOf(tab, `${baton.url}/api/me`)).toBe(200);
  await tab.evaluate(() => auth.logout());
  expect(await stateOf(tab)).toEqual({ status: 'signed-out', reason: 'logout' });
  const items = await tab.evaluate(() => Object.values(sessionStorage).map((text) => JSON.parse(text)));
  expect(items).toEqual([{ reason: 'logout', logouts: [], deviceToken: expect.any(String) }]);
});
