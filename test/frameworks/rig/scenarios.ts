// What must hold under every framework. Each app in `apps` has the routes that these tests visit.
import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { COOKIES } from '../../../layers/core/contract/cookie-names.ts';
import { allKeysIn } from '../../../layers/core/contract/jar.ts';
import { MAX_BODY_BYTES } from '../../../layers/core/contract/request-limits.ts';
import { newUser, PAST_GRACE } from '../../e2e/client-device.ts';
import { serve } from '../../support/loopback.ts';
import { signedInVisitor } from './visitor.ts';

export async function expectUncacheable(response) {
  const headers = await response.allHeaders();
  expect(headers['set-cookie']).toContain(`${COOKIES.refresh}=`);
  expect(headers['cache-control']).toContain('no-store');
  expect(headers['cache-control']).not.toMatch(/public|s-maxage/);
  expect(headers['cdn-cache-control']).toBe('no-store');
}

/** Resolves to the next response that brings the browser a refresh token. */
export const refreshedResponse = (tab) =>
  tab.waitForResponse(async (response) =>
    (await response.headerValue('set-cookie'))?.includes(`${COOKIES.refresh}=`),
  );

function afterExpiry(stage) {
  const { baton, witness } = stage;

  test('a page is shown signed in, at its own URL, for one rotation', async () => {
    const { tab, user, heading, expire, cookie, jar } = await signedInVisitor(stage);
    const spent = await cookie(COOKIES.refresh);
    await expire();
    const [refreshes, writes] = [baton.invocations().refresh, (await baton.calls()).dynamodb.UpdateItem];

    expect(await heading('/orders?q=a%2Fb&q=%C3%BC#top')).toBe(`Orders of ${user.userId}`);
    expect(tab.url()).toBe(`${stage.app.url}/orders?q=a%2Fb&q=%C3%BC#top`);
    expect(baton.invocations().refresh).toBe(refreshes + 1);
    expect((await baton.calls()).dynamodb.UpdateItem).toBe(writes + 1);
    expect(await cookie(COOKIES.refresh)).not.toBe(spent);
    expect(allKeysIn(await jar())).toEqual([]);
  });

  test('a path that begins with two slashes does not lead to another host', async () => {
    const { tab, expire, cookie } = await signedInVisitor(stage);
    await expire();
    await tab.goto(`${stage.app.url}//other.example/orders`);
    expect(new URL(tab.url()).origin).toBe(stage.app.url);
    expect(await cookie(COOKIES.access)).toBeDefined();
  });

  test('a plain form runs once, with its body and the fresh cookies', async () => {
    const { tab, user, open, expire, cookie, expectStillSignedIn } = await signedInVisitor(stage);
    await open('/home');
    const text = 'ü & ='.repeat(4000);
    await tab.fill('[name=text]', text);
    await expire();
    await Promise.all([tab.waitForURL('/note'), tab.click('text=Send')]);

    expect(witness.of('note')).toEqual([expect.objectContaining({ userId: user.userId, text })]);
    expect(witness.of('note')[0].cookie).toContain(`${COOKIES.access}=${await cookie(COOKIES.access)}`);
    await expectStillSignedIn();
  });

  test('a visitor who presses Stop in mid-render is signed in after the grace', async () => {
    const { profile, tab, user, expire, heading, cookie, expectStillSignedIn } = await signedInVisitor(stage);
    const spent = await cookie(COOKIES.refresh);
    await expire();
    const devtools = await profile.newCDPSession(tab);
    const stopped = expect(tab.goto('/slow')).rejects.toThrow('ERR_ABORTED');
    await witness.heard('slow');
    await devtools.send('Page.stopLoading');
    await stopped;

    expect(witness.of('slow')[0].cookie).not.toContain(spent);
    expect(await cookie(COOKIES.refresh)).toBe(spent);
    await baton.advance(PAST_GRACE);
    expect(await heading('/orders')).toBe(`Orders of ${user.userId}`);
    // No sooner: Chromium reports the stop before it drops the connection, and until then takes a reply's cookies.
    witness.release();
    await expectStillSignedIn();
  });

  test('parallel prefetches that are aborted leave the visitor signed in', async () => {
    const { tab, user, expire, heading, cookie, expectStillSignedIn } = await signedInVisitor(stage);
    const spent = await cookie(COOKIES.refresh);
    await expire();
    await tab.evaluate(() => {
      globalThis.prefetches = new AbortController();
      for (const n of [1, 2, 3, 4, 5]) fetch(`/slow?n=${n}`, { signal: prefetches.signal }).catch(() => {});
    });
    await witness.heard('slow', 5);
    await tab.evaluate(() => prefetches.abort());

    expect(witness.of('slow').map(({ userId }) => userId)).toEqual(Array(5).fill(user.userId));
    expect(await cookie(COOKIES.refresh)).toBe(spent);
    await baton.advance(PAST_GRACE);
    expect(await heading('/orders')).toBe(`Orders of ${user.userId}`);
    await expectStillSignedIn();
  });

  test.each([
    ['a redirect', '/moved', 307],
    ['an error page', '/broken', 500],
    ['a page that is not found', '/nowhere', 404],
    ['a response that asks to be cached', '/cached', 200],
  ])('the cookies arrive on %s, which no cache may keep', async (_kind, path, status) => {
    const { tab, expire, cookie } = await signedInVisitor(stage);
    await expire();
    const [response] = await Promise.all([refreshedResponse(tab), tab.goto(path)]);

    expect([new URL(response.url()).pathname, response.status()]).toEqual([path, status]);
    await expectUncacheable(response);
    expect(await response.headerValue('set-cookie')).toContain(await cookie(COOKIES.refresh));
  });

  test('the cookies arrive on a stream before it has ended', async () => {
    const { tab, expire, cookie } = await signedInVisitor(stage);
    await expire();
    const [response] = await Promise.all([
      refreshedResponse(tab),
      tab.goto('/stream', { waitUntil: 'commit' }),
    ]);
    await tab.getByText('First part').waitFor();

    await expectUncacheable(response);
    expect(await cookie(COOKIES.access)).toBeDefined();
    expect(await tab.getByText('Last part').count()).toBe(0);
    witness.release();
    await tab.getByText('Last part').waitFor();
  });

  test("the app's own cookies arrive too, and its caching is left alone when nothing is refreshed", async () => {
    const { tab, expire, cookie } = await signedInVisitor(stage);
    await expire();
    await tab.goto('/cached');
    expect(await cookie('theme')).toBe('dark');
    expect(await cookie(COOKIES.access)).toBeDefined();

    const headers = await (await tab.goto('/cached?again')).allHeaders();
    expect(headers).toMatchObject({
      'cache-control': 'public, max-age=600',
      'cdn-cache-control': 'max-age=600',
    });
    expect(headers['set-cookie'].match(/^[^=]+/gm)).toEqual(['theme']);
  });

  test('an outage is a 503 and not the login page, and the visitor is signed in afterwards', async () => {
    const { tab, user, expire, heading } = await signedInVisitor(stage);
    await expire();
    onTestFinished(() => baton.faults());
    await baton.faults({ service: 'dynamodb', mode: 'error', count: 1000 });
    const response = await tab.goto('/orders');

    expect([response.status(), tab.url()]).toEqual([503, `${stage.app.url}/orders`]);
    expect(await tab.innerText('body')).toContain('Try again shortly');
    await baton.faults();
    await baton.advance(PAST_GRACE);
    expect(await heading('/orders')).toBe(`Orders of ${user.userId}`);
  });

  test.each(['owner', 'thief'])(
    'a copied jar ends the session for both, if the %s comes first',
    async (who) => {
      const owner = await signedInVisitor(stage);
      await owner.expectStillSignedIn();
      await owner.expire();
      const copy = await stage.newProfile({ baseURL: stage.app.url });
      await copy.addCookies(await owner.profile.cookies());
      const tabs = [owner.tab, await copy.newPage()];
      const [first, second] = who === 'owner' ? tabs : tabs.reverse();

      await first.goto('/orders');
      expect(await first.innerText('h1')).toBe(`Orders of ${owner.user.userId}`);
      await baton.advance(PAST_GRACE);
      await second.goto('/orders');
      expect(await second.innerText('h1')).toBe('Log in');
      expect(await owner.stored()).toMatchObject({ ended: 'token_reuse' });
      await first.context().clearCookies({ name: COOKIES.access });
      await first.goto('/orders');
      expect(await first.innerText('h1')).toBe('Log in');
    },
  );
}

function withTheClient(stage) {
  const { baton, witness } = stage;

  test('the client and the server take turns to refresh one session', async () => {
    const { tab, user, sessionId, open, expire, cookie, expectStillSignedIn } = await signedInVisitor(stage);
    const signedIn = { status: 'signed-in', userId: user.userId, sessionId };
    await expire();
    expect(await open('/home')).toEqual(signedIn);
    expect(await tab.innerText('h1')).toBe(`Home of ${user.userId}`);

    const spent = await cookie(COOKIES.refresh);
    await expire();
    await tab.evaluate(() => auth.refresh());
    expect(await cookie(COOKIES.refresh)).not.toBe(spent);
    expect(await tab.evaluate(() => auth.getSession())).toMatchObject({ session_id: sessionId });

    await expire();
    await tab.evaluate(() =>
      auth.fetch('/note', { method: 'POST', body: new URLSearchParams({ text: 'Hi' }) }),
    );
    expect(witness.of('note')).toEqual([expect.objectContaining({ userId: user.userId, text: 'Hi' })]);
    expect(await tab.evaluate(() => auth.getState())).toEqual(signedIn);
    await expectStillSignedIn();
  });

  test("the server recovers a refresh of the client's whose reply was lost", async () => {
    const { profile, tab, expire, jar, expectStillSignedIn } = await signedInVisitor(stage);
    await expire();
    let status;
    await profile.route('**/auth/refresh', async (route) => {
      const headers = { 'content-type': 'application/json', cookie: await jar() };
      const init = { method: 'POST', headers, body: route.request().postData() };
      ({ status } = await fetch(route.request().url(), init));
      await route.abort();
    });
    expect(await tab.evaluate(() => auth.refresh().catch(({ code }) => code))).toBe('network_error');
    expect(status).toBe(200);
    await expectStillSignedIn();
  });

  test('with remember: false, the cookies end with the browser, whoever refreshes them', async () => {
    const { profile, tab, open, expire, expectStillSignedIn } = await signedInVisitor(stage, {
      remember: false,
    });
    async function expectTemporary() {
      const temporary = (await profile.cookies()).filter(({ expires }) => expires === -1);
      expect(temporary.map(({ name }) => name)).toEqual(
        expect.arrayContaining([COOKIES.access, COOKIES.refresh, COOKIES.label]),
      );
    }
    await expectTemporary();
    await expectStillSignedIn();
    await expectTemporary();
    await open('/home');
    await expire();
    await tab.evaluate(() => auth.refresh());
    await expectTemporary();
  });

  test('after a logout the next page is signed out', async () => {
    const { tab, heading, stored } = await signedInVisitor(stage);
    expect(await tab.evaluate(() => auth.logout())).toBe(true);
    expect(await heading('/orders')).toBe('Log in');
    expect(await stored()).toMatchObject({ ended: 'logout' });
  });

  test('the next page finishes a logout whose request failed', async () => {
    const { profile, tab, heading, stored, cookie } = await signedInVisitor(stage);
    await profile.route('**/auth/logout', (route) => route.abort());
    expect(await tab.evaluate(() => auth.logout())).toBe(false);
    await tab.evaluate(() => localStorage.clear());

    expect(await heading('/orders')).toBe('Log in');
    expect(await stored()).toMatchObject({ ended: 'logout' });
    expect(await cookie(COOKIES.refresh)).toBeUndefined();
  });

  test('a logout during an outage still gives a signed-out page', async () => {
    const { tab, heading, cookie } = await signedInVisitor(stage);
    onTestFinished(() => baton.faults());
    await baton.faults({ service: 'dynamodb', mode: 'error', count: 1000 });
    expect(await tab.evaluate(() => auth.logout())).toBe(false);
    expect(await heading('/orders')).toBe('Log in');
    expect(await cookie(COOKIES.access)).toBeDefined();
  });
}

function atAnyTime(stage) {
  const { baton, witness, app } = stage;

  test('a page with a good cookie makes no call to Baton', async () => {
    const { user, heading } = await signedInVisitor(stage);
    async function isQuiet() {
      const before = JSON.stringify(baton.invocations());
      expect(await heading('/orders')).toBe(`Orders of ${user.userId}`);
      return JSON.stringify(baton.invocations()) === before;
    }
    // The public keys fall due now and then, in Next.js for the proxy and the page apart.
    expect([await isQuiet(), await isQuiet(), await isQuiet()]).toContain(true);
  });

  test.each([
    ['another site', '127.0.0.1'],
    ['another origin of the same site', 'localhost'],
  ])('a POST from %s gets 403, and does not run', async (_where, host) => {
    const { tab, expectStillSignedIn } = await signedInVisitor(stage);
    const other = await serve(() => ({
      headers: { 'content-type': 'text/html' },
      body: `<form method=post action="${app.url}/note"><button name=text value=Hi>Send</button></form>`,
    }));
    onTestFinished(other.stop);
    await tab.goto(other.url.replace('127.0.0.1', host));
    const post = (url) => fetch(url, { method: 'POST', mode: 'no-cors', credentials: 'include' });
    const [logout] = await Promise.all([
      tab.waitForResponse('/auth/logout'),
      tab.evaluate(post, `${app.url}/auth/logout`),
    ]);
    const [form] = await Promise.all([
      tab.waitForResponse('/note'),
      tab.waitForURL('/note'),
      tab.click('button'),
    ]);

    expect([logout.status(), form.status()]).toEqual([403, 403]);
    expect(witness.of('note')).toEqual([]);
    await expectStillSignedIn();
  });

  test("Baton learns the visitor's address, and not one that the visitor claims", async () => {
    const { username, password, userId } = await newUser(baton);
    // Next.js knows no address but the one that a load balancer adds to the visitor's own header.
    const forwardedFor = stage.isBehindBalancer ? 'unknown, 192.0.2.1, 127.0.0.2' : '192.0.2.1';
    const login = request(`http://127.0.0.1:${app.port}/auth/login`, {
      method: 'POST',
      localAddress: '127.0.0.2',
      headers: { 'content-type': 'application/json', 'x-forwarded-for': forwardedFor },
    });
    const [reply] = await once(login.end(JSON.stringify({ username, password })), 'response');
    expect(reply.resume().statusCode).toBe(200);
    expect((await baton.admin('listSessions', { userId })).sessions).toMatchObject([{ ip: '127.0.0.2' }]);
  });

  test("Baton's keys and its refusals are passed on", async () => {
    const keysAt = async (origin) => (await fetch(`${origin}/.well-known/jwks.json`)).json();
    expect(await keysAt(app.url)).toEqual(await keysAt(baton.url));
    const reply = await fetch(`${app.url}/auth/login`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ username: 'x'.repeat(MAX_BODY_BYTES) }),
    });
    expect([reply.status, (await reply.json()).error]).toEqual([413, 'request_too_large']);
  });
}

export function testScenarios(stage) {
  describe('after the access cookie has expired', () => afterExpiry(stage));
  describe('with the session client', () => withTheClient(stage));
  describe('at any time', () => atAnyTime(stage));
}
