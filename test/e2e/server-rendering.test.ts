import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { createServerSessions } from '../../client/server.ts';
import { startBaton } from '../support/baton.ts';
import { liveSessions, newUser, PAST_GRACE, TRANSPORTS } from './client-device.ts';
import { APP, createVisitor, signedInVisitor } from './server-visitor.ts';

const baton = await startBaton({ transports: TRANSPORTS });
afterAll(baton.stop);
afterEach(async () => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  await baton.faults({});
});

const OPTIONS = { issuer: baton.url, audience: 'baton' };
const sessions = createServerSessions(OPTIONS);

async function afterExpiry(own = sessions) {
  const signedIn = await signedInVisitor(baton, own);
  signedIn.visitor.dropAccessCookie();
  return signedIn;
}

const keyCount = (visitor) => visitor.cookieNames().filter((name) => name.includes('-key-')).length;
const muteErrors = () => vi.spyOn(console, 'error').mockImplementation(() => {});

test("a good cookie, or none, costs no network call, and the response is the app's own", async () => {
  const { visitor, user } = await signedInVisitor(baton, sessions);
  await visitor.visit('/');
  const network = vi.spyOn(globalThis, 'fetch');
  const page = new Response('page', { headers: { 'cache-control': 'max-age=60' } });
  expect(await visitor.send('/', { render: () => page })).toBe(page);
  expect([await visitor.userId(), await createVisitor(sessions).userId()]).toEqual([user.userId, null]);
  expect(network).not.toHaveBeenCalled();
});

describe('after expiry', () => {
  test("a POST is redirected once and runs once, with its body, the app's cookies and the fresh ones", async () => {
    const { visitor, user } = await afterExpiry();
    visitor.jar.setCookieSync('theme=a%20b', APP);
    const reply = await visitor.visit('/orders?q=a%20b+c', { method: 'POST', body: 'one order' });
    const seen = await reply.json();
    expect([reply.statuses, seen.userId, seen.body]).toEqual([[307, 200], user.userId, 'one order']);
    expect(seen.cookie.split('; ').sort()).toEqual(visitor.jar.getCookieStringSync(APP).split('; ').sort());
    expect(keyCount(visitor)).toBe(0);
  });

  test.each(['/a/b?q=a%20b+c&q', '//example.net/x', '/.//example.net'])(
    'the redirect from %s stays there',
    async (path) => {
      const { visitor } = await afterExpiry();
      const before = baton.invocations().refresh;
      const { headers } = await visitor.send(APP + path);
      expect(new URL(headers.get('location'), APP + path).href).toBe(new URL(APP + path).href);
      expect([headers.get('cache-control'), baton.invocations().refresh]).toEqual([
        'private, no-store',
        before,
      ]);
    },
  );

  const cacheable = { 'cache-control': 'public, s-maxage=60', 'cdn-cache-control': 'max-age=60' };
  test.each([
    ['a redirect', () => Response.redirect(`${APP}/elsewhere`, 303)],
    ['an error page', () => new Response('Broken', { status: 500, headers: cacheable })],
    ['a stream that has not ended', () => new Response(new ReadableStream(), { headers: cacheable })],
    ['a response that is thrown', () => Promise.reject(Response.redirect(`${APP}/elsewhere`))],
  ])('the cookies go with %s, which no cache may keep', async (_, render) => {
    const { visitor } = await afterExpiry();
    visitor.land(await visitor.send('/'));
    const { headers } = visitor.land(await visitor.send('/', { render }).catch((thrown) => thrown));
    expect([headers.get('cache-control'), headers.get('cdn-cache-control')]).toEqual([
      'private, no-store',
      'no-store',
    ]);
    expect((await visitor.visit('/')).statuses).toEqual([200]);
  });

  test('a response that the app gives to everyone is not changed', async () => {
    const shared = new Response(null, { status: 204 });
    await (await afterExpiry()).visitor.visit('/', { render: () => shared });
    expect([...shared.headers]).toEqual([]);
  });

  test('a login that the app makes while it renders outranks the cookies of the session before', async () => {
    const { visitor } = await afterExpiry();
    const { cookies } = await baton.admin('startSession', { userId: 'next', transport: 'cookie' });
    await visitor.visit('/', {
      render: () => new Response(null, { headers: cookies.map((line) => ['set-cookie', line]) }),
    });
    expect(await visitor.userId()).toBe('next');
  });

  test.each([
    ['throws', () => Promise.reject(new Error('The page is broken.')), 'The page is broken.'],
    ['is stopped by the visitor', () => new Response(), undefined],
  ])('a render that %s costs no session', async (_, render, message) => {
    const { visitor, user } = await afterExpiry();
    visitor.land(await visitor.send('/'));
    expect((await visitor.send('/', { render }).catch((error) => error)).message).toBe(message);
    await baton.advance(12);
    expect(await visitor.userId()).toBe(user.userId);
  });

  test('a render so slow that the cookie has rotated again does not put the older one back', async () => {
    const { visitor, user } = await afterExpiry();
    visitor.land(await visitor.send('/'));
    async function render() {
      for (const _ of ['repeated', 'rotated']) {
        visitor.dropAccessCookie();
        await visitor.visit('/');
        await baton.advance(PAST_GRACE);
      }
      vi.setSystemTime(Date.now() + 20_000);
      return new Response();
    }
    await visitor.visit('/', { render });
    visitor.dropAccessCookie();
    expect(await visitor.userId()).toBe(user.userId);
  });

  test('a hundred parallel requests leave few keys, and the one that spent the token is among them', async () => {
    const { visitor, user } = await afterExpiry();
    const [first, ...others] = await Promise.all(
      Array.from({ length: 100 }, (_, n) => visitor.send(`/${n}`)),
    );
    visitor.land(first);
    expect((await visitor.send('/0')).status).toBe(200);
    others.forEach(visitor.land);
    expect(keyCount(visitor)).toBe(13);
    await baton.advance(12);
    expect([await visitor.userId(), keyCount(visitor)]).toEqual([user.userId, 0]);
  });

  test('the keys of many servers at once neither overflow a request to Baton nor cost the session', async () => {
    const { visitor, user } = await afterExpiry();
    const request = new Request(APP, { headers: { cookie: visitor.jar.getCookieStringSync(APP) } });
    const [first, ...others] = await Promise.all(
      Array.from({ length: 170 }, () => createServerSessions(OPTIONS).handle(request)),
    );
    visitor.land(first);
    await visitor.send('/');
    others.forEach(visitor.land);
    await baton.advance(12);
    expect([await visitor.userId(), keyCount(visitor)]).toEqual([user.userId, 154]);
  });

  test.each(['logout', 'login'])(
    'a slow page that lands after a %s does not bring its user back',
    async (route) => {
      const { visitor } = await afterExpiry();
      const body = JSON.stringify(await newUser(baton));
      await visitor.visit('/', {
        render: () => visitor.visit(`/auth/${route}`, { method: 'POST', body }).then(() => new Response()),
      });
      expect(await visitor.userId()).toBeNull();
    },
  );

  test('twenty parallel requests for one URL are all answered', async () => {
    const { visitor, user } = await afterExpiry();
    const userIds = await Promise.all(Array.from({ length: 20 }, visitor.userId));
    expect(userIds).toEqual(Array(20).fill(user.userId));
  });

  test('a caller who keeps no cookies gets a 503 in the end, and spends no token', async () => {
    const { visitor, user } = await afterExpiry();
    const before = baton.invocations().refresh;
    const reply = await visitor.visit('/?page=2', { keepsCookies: false });
    expect([reply.status, baton.invocations().refresh]).toEqual([503, before]);
    expect((await reply.json()).error_description).toContain('did not come back');
    expect(await visitor.userId()).toBe(user.userId);
  });

  test('a WebSocket is refused, since it can follow no redirect', async () => {
    const { visitor } = await afterExpiry();
    expect((await visitor.send('/', { headers: { upgrade: 'websocket', origin: APP } })).status).toBe(401);
  });

  test('an ended session renders as signed out, and is then forgotten', async () => {
    const { visitor, user } = await afterExpiry();
    await baton.admin('endAllSessions', { userId: user.userId });
    expect(await (await visitor.visit('/')).json()).toMatchObject({
      userId: null,
      cookie: expect.not.stringContaining('btr1_'),
    });
    expect((await visitor.visit('/')).statuses).toEqual([200]);
  });

  test('an outage is a 503 that a person can read, and the session is there afterwards', async () => {
    const errors = muteErrors();
    const { visitor, user } = await afterExpiry();
    await baton.faults({ service: 'dynamodb', mode: 'apply-then-error', count: 100 });
    const reply = await visitor.visit('/', { headers: { accept: 'text/html' } });
    expect([reply.statuses, await reply.text()]).toEqual([
      [307, 503],
      expect.stringMatching(/^This site is unavailable/),
    ]);
    expect(errors.mock.calls).toEqual([[expect.stringContaining('/auth/refresh with status 503')]]);
    await baton.faults({});
    await baton.advance(PAST_GRACE);
    expect(await visitor.userId()).toBe(user.userId);
  });

  test.each([
    ['a gateway', () => Response.json({ message: 'Unauthorized' }, { status: 401 })],
    ['a portal', () => new Response('<h1>Welcome</h1>')],
    ['nobody', () => Promise.reject(new TypeError('fetch failed'))],
  ])('a refresh that is answered by %s is an outage, not a sign-out', async (_, answer) => {
    muteErrors();
    const { visitor } = await afterExpiry();
    vi.spyOn(globalThis, 'fetch').mockImplementation(async () => answer());
    expect((await visitor.visit('/')).statuses).toEqual([307, 503]);
  });
});

test.each([
  ['keys that cannot be fetched', { baseUrl: `${baton.url}/nowhere` }, 'could not be fetched'],
  ['a wrong audience', { audience: 'other' }, 'Check issuer and audience'],
])('%s give a 503 whose cause is logged without a token', async (_, options, cause) => {
  const errors = muteErrors();
  const { visitor } = await signedInVisitor(baton, sessions);
  const other = createVisitor(createServerSessions({ ...OPTIONS, ...options }));
  for (const cookie of visitor.jar.getCookiesSync(APP)) other.jar.setCookieSync(cookie, APP);
  expect((await other.visit('/')).status).toBe(503);
  expect(errors.mock.calls.join()).toContain(cause);
  expect(errors.mock.calls.join()).not.toMatch(/eyJ|btr1_/);
});

test('a session that is not to be remembered gets no lasting cookie from a redirect or a refresh', async () => {
  const visitor = createVisitor(sessions);
  const body = JSON.stringify({ ...(await newUser(baton)), remember: false });
  await visitor.visit('/auth/login', { method: 'POST', body });
  visitor.dropAccessCookie();
  for (const status of [307, 200]) {
    expect(visitor.land(await visitor.send('/')).status).toBe(status);
    expect(visitor.jar.getCookiesSync(APP).map((cookie) => cookie.isPersistent())).toEqual([
      false,
      false,
      false,
    ]);
  }
});

test('a hybrid session renders too, and then has a good cookie', async () => {
  const { visitor, user } = await signedInVisitor(baton, sessions, 'hybrid');
  expect([await visitor.userId(), (await visitor.visit('/')).statuses]).toEqual([user.userId, [200]]);
});

test('a logout that script could not deliver holds on the next page, even in an outage, and is delivered', async () => {
  muteErrors();
  const { visitor, user, sessionId } = await signedInVisitor(baton, sessions);
  visitor.jar.setCookieSync(`__Host-baton-logout-${sessionId}=app; Path=/; Secure`, APP);
  await baton.faults({ service: 'dynamodb', mode: 'error', count: 100 });
  expect(await (await visitor.visit('/')).json()).toMatchObject({
    userId: null,
    cookie: expect.stringMatching(/^__Host-baton-device=[\w-]+$/),
  });
  await baton.faults({});
  expect([await visitor.userId(), await liveSessions(baton, user)]).toEqual([null, []]);
  expect(visitor.cookieNames().join()).not.toMatch(/access|refresh|label|logout/);
});

describe('strict', () => {
  const strict = createServerSessions({ ...OPTIONS, revocation: 'strict' });

  test('signs an ended session out at once, where stateless does not', async () => {
    for (const own of [strict, sessions]) {
      const { visitor, user } = await signedInVisitor(baton, own);
      expect(await visitor.userId()).toBe(user.userId);
      await baton.admin('endAllSessions', { userId: user.userId });
      expect(await visitor.userId()).toBe(own === strict ? null : user.userId);
    }
  });

  test('also checks a bearer token, whose cookies do not count', async () => {
    const { visitor } = await signedInVisitor(baton, strict);
    const { access_token } = await baton.admin('startSession', { userId: 'phone' });
    const userId = async () =>
      (await (await visitor.visit('/', { headers: { authorization: `Bearer ${access_token}` } })).json())
        .userId;
    expect(await userId()).toBe('phone');
    await baton.admin('endAllSessions', { userId: 'phone' });
    expect(await userId()).toBeNull();
  });

  test('answers 503 if Baton cannot say', async () => {
    muteErrors();
    const { visitor } = await signedInVisitor(baton, strict);
    await baton.faults({ service: 'dynamodb', mode: 'error', count: 100 });
    expect((await visitor.visit('/')).statuses).toEqual([503]);
  });
});

test.each([
  ['POST', { 'sec-fetch-site': 'same-origin' }, 200],
  ['POST', { origin: APP }, 200],
  ['POST', { origin: 'https://admin.example.com', 'sec-fetch-site': 'same-site' }, 200],
  ['GET', { origin: 'https://example.net', 'sec-fetch-site': 'cross-site' }, 200],
  ['POST', { origin: 'https://blog.example.com', 'sec-fetch-site': 'same-site' }, 403],
  ['POST', { origin: 'https://blog.example.com', authorization: 'Basic YTpi' }, 403],
  ['POST', { origin: 'http://app.example.com' }, 403],
  ['POST', { origin: 'null' }, 403],
  ['GET', { origin: 'https://example.net', upgrade: 'websocket' }, 403],
])('a %s with %j gets %i, with a good cookie, an expired one or none', async (method, headers, status) => {
  const own = createServerSessions({ ...OPTIONS, allowedOrigins: ['https://admin.example.com/'] });
  const visitors = [
    (await signedInVisitor(baton, own)).visitor,
    (await afterExpiry(own)).visitor,
    createVisitor(own),
  ];
  for (const visitor of visitors) expect((await visitor.visit('/', { method, headers })).status).toBe(status);
});
