import { afterAll, describe, expect, test } from 'vitest';
import { liveSessions, newUser, TRANSPORTS } from '../e2e/client-device.ts';
import { startBaton } from '../support/baton.ts';
import { startChromium } from './chromium.ts';
import { startHttpsFront } from './front.ts';
import { startIdentityProvider } from './identity-provider.ts';
import { call, claimsOf, clockOf, openApp, startApp, turnOnCodes, userOf } from './sign-in-app.ts';
import { cookieNames, login, stateOf } from './site.ts';

const front = await startHttpsFront();
const [own, shop] = ['auth', 'shop'].map(front.origin);
const callbackOf = (name) => `${own}/auth/providers/${name}/callback`;
const baton = await startBaton({
  publicUrl: own,
  allowedOrigins: [shop],
  transports: TRANSPORTS,
  totp: true,
  providers: {
    acme: { ...(await startIdentityProvider(callbackOf('acme'))), signUp: true },
    narrow: {
      ...(await startIdentityProvider(callbackOf('narrow'), { scope: 'openid email' })),
      signUp: true,
    },
    apple: { ...(await startIdentityProvider(callbackOf('apple'))), signUp: true },
  },
});
front.baton = baton;
afterAll(baton.stop);
const clock = clockOf(baton);
const newProfile = await startChromium({ ignoreHTTPSErrors: true });

const COOKIE = { baseUrl: own };
const LOGGED_IN = { action: 'login', provider: 'acme' };
const SIGNED_UP = { ...LOGGED_IN, created: true };
const EXPIRED = { error: 'sign_in_expired' };

let people = 0;
const newPerson = () => `person-${++people}`;
const isBack = ({ pathname }) => pathname === '/account';
const newTab = async (origin = own, options = COOKIE) =>
  openApp(await newProfile(), `${origin}/account`, options);
const usernameOf = async (tab) => (await call(tab, 'stepUp.listMethods')).username;

/** The page may be gone before the call can answer. */
const leave = (tab, action, name = 'acme', input = {}) =>
  tab.evaluate(([action, name, input]) => void providers[action](name, input), [action, name, input]);

async function answerAs(tab, person) {
  await tab.fill('[name=person]', person);
  await tab.click('text=Continue');
}

async function finish(tab, options = COOKIE) {
  await tab.waitForURL(isBack);
  return call(await startApp(tab, options), 'providers.finish');
}

async function visit(tab, action, person, { name = 'acme', options = COOKIE, input = {} } = {}) {
  await leave(tab, action, name, input);
  await answerAs(tab, person);
  return finish(tab, options);
}

const followLink = (tab, name = 'acme') => tab.goto(`${own}/auth/providers/${name}?return_to=/account`);
const forgetAtProvider = (tab) => tab.context().clearCookies({ domain: '127.0.0.1' });

/** Stops the provider's answer at the proxy, and gives its URL. */
async function heldCallback(tab, person) {
  const { promise, resolve } = Promise.withResolvers();
  front.before = ({ path, url }) => {
    if (!path.endsWith('/callback')) return undefined;
    resolve(own + path + url.search);
    return new Response('Held', { headers: { 'cache-control': 'no-store' } });
  };
  await answerAs(tab, person);
  await tab.waitForURL(await promise);
  front.heal();
  return promise;
}

describe('a plain link', () => {
  test('signs in with cookies, and leaves nothing behind', async () => {
    const [tab, person] = [await newTab(), newPerson()];
    await followLink(tab);
    await answerAs(tab, person);
    expect(await finish(tab)).toBeUndefined();
    expect([tab.url(), await usernameOf(tab)]).toEqual([`${own}/account`, `${person}@example.com`]);
    expect(await claimsOf(tab)).toMatchObject({ amr: ['fed'] });
    expect((await cookieNames(tab.context())).join()).not.toContain('baton-flow');
  });

  test.each([
    ['acme', { name: expect.stringMatching(/^Dr person/), locale: 'de' }],
    ['narrow', { name: null, locale: null }],
  ])('to %s fills in as much of the profile as the client is registered for', async (name, profile) => {
    const [tab, person] = [await newTab(), newPerson()];
    await followLink(tab, name);
    await answerAs(tab, person);
    expect(await finish(tab)).toBeUndefined();
    expect((await baton.admin('findUser', { username: `${person}@example.com` })).user).toMatchObject(
      profile,
    );
  });

  test('whose callback is opened in another browser signs nobody in there, and still works here', async () => {
    const [tab, other] = await Promise.all([newTab(), newTab()]);
    await followLink(tab);
    const callback = await heldCallback(tab, newPerson());
    await other.goto(callback);
    expect(await finish(other)).toMatchObject(EXPIRED);
    expect((await stateOf(other)).status).toBe('signed-out');

    await tab.goto(callback);
    expect(await finish(tab)).toBeUndefined();
    const state = await stateOf(tab);
    await tab.goto(callback);
    expect(await finish(tab)).toMatchObject(EXPIRED);
    expect([state.status, await stateOf(tab)]).toEqual(['signed-in', state]);
    expect(await liveSessions(baton, state)).toHaveLength(1);
  });
});

describe('the hand-over', () => {
  test.each([
    ['cookie', "Baton's origin", own],
    ['cookie', 'another origin', shop],
    ['hybrid', 'another origin', shop],
    ['bearer', 'another origin', shop],
  ])('signs in with %s on %s', async (transport, _, origin) => {
    const options = { baseUrl: own, transport };
    const [tab, person] = [await newTab(origin, options), newPerson()];
    await leave(tab, 'login', 'acme', { returnTo: '/account?tab=2#top', deviceName: 'Laptop' });
    await answerAs(tab, person);
    await tab.waitForURL(isBack);
    await startApp(tab, options);
    const twice = await tab.evaluate(() => Promise.all([providers.finish(), providers.finish()]));
    expect([twice, tab.url()]).toEqual([[SIGNED_UP, SIGNED_UP], `${origin}/account?tab=2#top`]);
    expect(await usernameOf(tab)).toBe(`${person}@example.com`);
    expect(await call(tab, 'auth.listSessions')).toMatchObject([{ device_name: 'Laptop' }]);
    expect(await tab.evaluate(() => sessionStorage.length)).toBe(0);
    expect((await cookieNames(tab.context())).includes('__Host-baton-refresh')).toBe(transport !== 'bearer');
  });

  test('works in two tabs at once, in either order', async () => {
    const [first, person] = [await newTab(), newPerson()];
    const second = await openApp(first.context(), `${own}/account`, COOKIE);
    for (const tab of [first, second]) {
      await leave(tab, 'login');
      await tab.waitForSelector('[name=person]');
    }
    for (const tab of [second, first]) {
      await answerAs(tab, person);
      expect(await finish(tab)).toEqual(tab === second ? SIGNED_UP : LOGGED_IN);
    }
    expect(await userOf(second)).toBe(await userOf(first));
    expect(await call(second, 'auth.listSessions')).toHaveLength(1);
  });

  test('Back, Forward and a replayed callback leave the user signed in', async () => {
    const tab = await newTab();
    await leave(tab, 'login');
    const callback = await heldCallback(tab, newPerson());
    await tab.evaluate((url) => location.assign(`${url}&again`), callback);
    expect(await finish(tab)).toEqual(SIGNED_UP);
    const state = await stateOf(tab);

    // The entry before this one is the callback itself.
    await tab.goBack();
    expect(await finish(tab)).toMatchObject(EXPIRED);
    await tab.goForward();
    expect(await finish(tab)).toBeUndefined();
    expect([await stateOf(tab), await userOf(tab)]).toEqual([state, state.userId]);
  });

  test('a person who declines comes back signed out', async () => {
    const tab = await newTab(shop);
    await leave(tab, 'login');
    await tab.click('text=Decline');
    expect(await finish(tab)).toEqual({ error: 'access_denied', action: 'login' });
    expect([tab.url(), (await stateOf(tab)).status]).toEqual([`${shop}/account`, 'signed-out']);
  });

  test("the provider lets a known person through for the app's page, but asks for a link from elsewhere", async () => {
    const tab = await newTab(shop);
    await visit(tab, 'login', newPerson());
    await Promise.all([tab.waitForURL(/baton_code/), leave(tab, 'login')]);
    expect(await finish(tab)).toEqual(LOGGED_IN);

    await tab.goto(`${own}/auth/providers/acme?return_to=/account&code_challenge=${'c'.repeat(43)}`);
    expect(await tab.title()).toBe('Provider');
  });

  test("another browser's code is not sent, even while a login is under way", async () => {
    const [tab, other] = await Promise.all([newTab(), newTab()]);
    await leave(other, 'login');
    await answerAs(other, newPerson());
    await other.waitForURL(isBack);
    await leave(tab, 'login');
    await tab.waitForSelector('[name=person]');
    front.requests.length = 0;
    await tab.goto(other.url());
    expect(await finish(tab)).toMatchObject(EXPIRED);
    expect(front.requests).not.toContain('POST /auth/login/provider');
    expect(await finish(other)).toEqual(SIGNED_UP);
  });
});

test.each([
  ['a plain link', (tab) => followLink(tab, 'apple')],
  ['the hand-over', (tab) => leave(tab, 'login', 'apple')],
])("Apple's callback, posted from another site with no cookies, finishes %s", async (_, begin) => {
  const [tab, person, posts] = [await newTab(), newPerson(), []];
  front.before = ({ method, path, headers }) => {
    if (method === 'POST' && path.endsWith('/callback'))
      posts.push([headers['sec-fetch-site'], headers.cookie]);
  };
  await begin(tab);
  await answerAs(tab, person);
  await finish(tab);
  // Chromium does send a young cookie that names no SameSite, which would let a broken flow pass.
  expect(posts).toEqual([['cross-site', undefined]]);
  expect(await usernameOf(tab)).toBe(`${person}@example.com`);
});

describe('an account with a password', () => {
  async function linked() {
    const [tab, user, person] = [await newTab(shop), await newUser(baton), newPerson()];
    await login(tab, user);
    expect(await visit(tab, 'link', person)).toEqual({ action: 'link', provider: 'acme' });
    return { tab, user, person };
  }

  test('links a provider, signs in with it, and unlinks it', async () => {
    const { tab, user, person } = await linked();
    await call(tab, 'auth.logout');
    await forgetAtProvider(tab);
    expect(await visit(tab, 'login', person)).toEqual(LOGGED_IN);
    expect(await userOf(tab)).toBe(user.userId);
    expect(await call(tab, 'providers.list')).toEqual(['acme', 'narrow', 'apple']);

    expect(await call(tab, 'providers.unlink', 'acme')).toBeUndefined();
    await forgetAtProvider(tab);
    await visit(tab, 'login', person);
    expect(await userOf(tab)).not.toBe(user.userId);
    expect(await call(tab, 'providers.unlink', 'acme')).toEqual({ error: 'last_method' });
  });

  test("can't link an identity that another account has, nor reauthenticate with it", async () => {
    const [{ person }, tab] = [await linked(), await newTab()];
    await login(tab, await newUser(baton));
    expect(await visit(tab, 'link', person)).toEqual({ error: 'identity_taken', action: 'link' });
    const refusal = { error: 'invalid_credentials', action: 'reauthenticate' };
    expect(await visit(tab, 'reauthenticate', person)).toEqual(refusal);
    expect(await claimsOf(tab)).toMatchObject({ amr: ['pwd'] });
  });

  test('reauthenticates at the provider, which asks again although it knows the person', async () => {
    const { tab, person } = await linked();
    const state = await stateOf(tab);
    expect(await visit(tab, 'reauthenticate', person)).toEqual({
      action: 'reauthenticate',
      provider: 'acme',
    });
    expect([await stateOf(tab), (await claimsOf(tab)).amr]).toEqual([state, ['fed']]);
  });
});

// These move Baton's clock ahead of the provider's, so they come last.
test.each([
  ['a plain link', followLink],
  ['the hand-over', (tab) => leave(tab, 'login')],
])('%s does not skip the one-time code', async (_, begin) => {
  const [tab, person] = [await newTab(), newPerson()];
  await visit(tab, 'login', person);
  const { nextCode } = await turnOnCodes(tab, clock);
  await call(tab, 'auth.logout');
  await forgetAtProvider(tab);

  await begin(tab);
  await answerAs(tab, person);
  const { error, action, mfaToken } = await finish(tab);
  expect([error, action, tab.url()]).toEqual(['mfa_required', 'login', `${own}/account`]);
  expect((await call(tab, 'auth.restore')).status).toBe('signed-out');
  expect(await call(tab, 'totp.login', { mfaToken, code: await nextCode() })).toBeUndefined();
  expect(await claimsOf(tab)).toMatchObject({ amr: ['fed', 'otp', 'mfa'] });
});

test('a link after an old sign-in is finished once the user has given their password', async () => {
  const [tab, user] = [await newTab(), await newUser(baton)];
  await login(tab, user);
  await clock.advance(601);
  expect(await visit(tab, 'link', newPerson())).toEqual({
    error: 'insufficient_user_authentication',
    action: 'link',
  });
  await call(tab, 'stepUp.reauthenticate', user);
  expect(await call(tab, 'providers.finish')).toEqual({ action: 'link', provider: 'acme' });
});
