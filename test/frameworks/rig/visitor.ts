import { expect } from 'vitest';
import { COOKIES } from '../../../layers/core/contract/cookie-names.ts';
import { newUser, PAST_EXPIRY } from '../../e2e/client-device.ts';

/** A browser in which a new user has logged in on the app's own login page. */
export async function signedInVisitor({ baton, newProfile, app }, loginOptions = {}) {
  const [profile, user] = await Promise.all([newProfile({ baseURL: app.url }), newUser(baton)]);
  const tab = await profile.newPage();

  /** Opens a page that has the session client as `auth`, and waits until that knows the state. */
  async function open(path) {
    await tab.goto(path);
    await tab.waitForFunction(() => globalThis.auth);
    return tab.evaluate(() => auth.restore());
  }

  async function heading(path) {
    await tab.goto(path);
    return tab.locator('h1').innerText();
  }

  const cookie = async (name) => (await profile.cookies()).find((each) => each.name === name)?.value;

  /** The browser's clock can't be moved, so this drops the cookie as the browser would. */
  async function expire() {
    await baton.advance(PAST_EXPIRY);
    await profile.clearCookies({ name: COOKIES.access });
  }

  /** It takes a refresh, well after any grace, to show that the jar holds a token that is still good. */
  async function expectStillSignedIn() {
    await expire();
    expect(await heading('/orders')).toBe(`Orders of ${user.userId}`);
  }

  await open('/login');
  await tab.evaluate((credentials) => auth.login(credentials), { ...user, ...loginOptions });
  const { sessionId } = await tab.evaluate(() => auth.getState());
  return {
    ...{ profile, tab, user, sessionId, open, heading, cookie, expire, expectStillSignedIn },
    jar: async () => (await profile.cookies()).map(({ name, value }) => `${name}=${value}`).join('; '),
    stored: async () => (await baton.table()).find((item) => JSON.stringify(item).includes(sessionId)),
  };
}
