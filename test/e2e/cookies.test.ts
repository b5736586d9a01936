import { parseSetCookie } from 'cookie';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { createCaller, newName, outcomeOf } from '../support/caller.ts';
import { PASSWORD } from '../support/password.ts';

const ACCESS = '__Host-baton-access';
const REFRESH = '__Host-baton-refresh';
const LABEL = '__Host-baton-label';
const DEVICE = '__Host-baton-device';
const ENDED = '__Host-baton-ended';
const IDLE_SECONDS = 30 * 86_400;
const SITE = 'https://app.example.com';
const ELSEWHERE = { origin: 'https://example.net', 'sec-fetch-site': 'cross-site' };

let baton;
beforeAll(async () => {
  baton = await startBaton({ allowedOrigins: [SITE], transports: ['cookie', 'bearer', 'hybrid'] });
});
afterAll(() => baton.stop());

async function signedIn(transport, service = baton, options = {}) {
  const browser = createCaller(service, options);
  const username = newName();
  return Object.assign(browser, { username, first: await browser.signup(username, transport) });
}

const refreshWith = (cookie, service = baton) =>
  createCaller(service).refresh(undefined, {
    headers: { cookie: `${REFRESH}=${cookie}` },
    keepCookies: false,
  });

test('by default both tokens are cookies that script cannot read, and neither is in the body', async () => {
  const startedAt = Date.now();
  const browser = await signedIn();
  // The cookie lasts as long as the session has left, and the runner's clock runs during the signup.
  const secondsLeft = parseSetCookie(browser.first.cookies[1]).maxAge;
  expect(secondsLeft).toBeLessThanOrEqual(IDLE_SECONDS);
  expect(secondsLeft).toBeGreaterThanOrEqual(IDLE_SECONDS - (Date.now() - startedAt) / 1000);
  expect(Object.keys(browser.first.body).sort()).toEqual(['expires_in', 'session_id', 'user_id']);
  expect(browser.first.cookies.map((cookie) => cookie.replace(/=[^;]+/, ''))).toEqual([
    `${ACCESS}; Max-Age=300; Path=/; HttpOnly; Secure; SameSite=Lax`,
    `${REFRESH}; Max-Age=${secondsLeft}; Path=/; HttpOnly; Secure; SameSite=Lax`,
    `${LABEL}; Max-Age=${secondsLeft}; Path=/; Secure; SameSite=Lax`,
    `${DEVICE}; Max-Age=31536000; Path=/; HttpOnly; Secure; SameSite=Lax`,
  ]);
  expect((await browser.call('POST /api/me')).status).toBe(200);
  expect(Object.keys((await browser.refresh()).body).sort()).toEqual(['expires_in', 'session_id', 'user_id']);
});

test('hybrid gives script the access token and never the refresh token', async () => {
  const browser = await signedIn('hybrid');
  expect(Object.keys(browser.cookies())).toEqual([REFRESH, LABEL, DEVICE]);
  const { body } = await browser.refresh();
  expect(body).not.toHaveProperty('refresh_token');
  expect((await browser.call('GET /api/me', { token: body.access_token })).status).toBe(200);
  expect(outcomeOf(await browser.refresh(browser.cookies()[REFRESH]))).toBe('401 unknown');
  expect(outcomeOf(await browser.refresh())).toBe('200');
});

test('eight tabs with no lock, whose replies land out of order, leave a cookie that works later', async () => {
  const browser = await signedIn();
  await baton.advance(300);
  const refreshFour = () =>
    Promise.all(Array.from({ length: 4 }, () => browser.refresh(undefined, { keepCookies: false })));
  const early = await refreshFour();
  browser.land(early[0]);
  await baton.advance(0.5);
  const late = await refreshFour();
  const replies = [...early, ...late];
  expect(new Set(replies.map(outcomeOf))).toEqual(new Set(['200']));
  for (const reply of replies.toReversed()) browser.land(reply);
  await baton.advance(300);
  expect(outcomeOf(await browser.refresh())).toBe('200');
});

test('a login ends the session whose cookie it replaces', async () => {
  const browser = await signedIn();
  const replaced = browser.cookies()[REFRESH];
  await browser.login(browser.username);
  expect(outcomeOf(await refreshWith(replaced))).toBe('401 revoked');
  expect(outcomeOf(await browser.refresh())).toBe('200');
});

test('a refused refresh leaves only the device cookie and the list of ended sessions', async () => {
  const browser = await signedIn();
  await baton.admin('endAllSessions', { userId: browser.first.body.user_id });
  expect(outcomeOf(await browser.refresh())).toBe('401 revoked');
  expect(Object.keys(browser.cookies())).toEqual([DEVICE, ENDED]);
});

describe('logout', () => {
  test('works with an expired access token, and twice, and a saved refresh token is then refused', async () => {
    const browser = await signedIn();
    const saved = browser.cookies()[REFRESH];
    await baton.advance(600);
    expect((await browser.call('POST /auth/logout')).status).toBe(204);
    expect(Object.keys(browser.cookies())).toEqual([DEVICE, ENDED]);
    expect((await browser.call('POST /auth/logout')).status).toBe(204);
    expect(outcomeOf(await refreshWith(saved))).toBe('401 revoked');
  });

  test('works with nothing but an expired bearer token', async () => {
    const app = await signedIn('bearer');
    await baton.advance(600);
    expect((await app.call('POST /auth/logout', { token: app.first.body.access_token })).status).toBe(204);
    expect(outcomeOf(await app.refresh(app.first.body.refresh_token))).toBe('401 revoked');
  });

  test('holds when the reply to an earlier refresh lands after it, inside the grace too', async () => {
    const browser = await signedIn();
    const parent = browser.cookies()[REFRESH];
    const onItsWay = await browser.refresh(undefined, { keepCookies: false });
    await browser.call('POST /auth/logout');
    browser.land(onItsWay);
    expect((await browser.call('GET /auth/session')).status).toBe(401);
    expect(outcomeOf(await browser.refresh())).toBe('401 revoked');
    expect(outcomeOf(await refreshWith(parent))).toBe('401 revoked');
  });
});

describe('a page on another site', () => {
  test.each([
    'POST /auth/login',
    'POST /auth/signup',
    'POST /auth/refresh',
    'POST /auth/logout',
    'POST /auth/password',
    'DELETE /auth/sessions',
    'POST /api/me',
  ])('gets 403 from %s, with no effect', async (route) => {
    const browser = await signedIn();
    const { dynamodb } = await baton.calls();
    const body = { username: browser.username, password: PASSWORD };
    const { status, cookies, headers } = await browser.call(route, { body, headers: ELSEWHERE });
    expect([status, cookies, headers.get('access-control-allow-origin')]).toEqual([403, [], null]);
    expect((await baton.calls()).dynamodb).toEqual(dynamodb);
  });

  test('cannot end or clear the cookies by naming a token of its own', async () => {
    const browser = await signedIn();
    const body = { refresh_token: 'anything' };
    expect((await browser.call('POST /auth/logout', { body, headers: ELSEWHERE })).cookies).toEqual([]);
    expect((await browser.refresh('anything', { headers: ELSEWHERE })).cookies).toEqual([]);
    expect(outcomeOf(await browser.refresh())).toBe('200');
  });
});

test('an allowed origin can use cookies, and can read each refusal', async () => {
  const browser = await signedIn('cookie', baton, {
    headers: { origin: SITE, 'sec-fetch-site': 'same-site' },
  });
  const guess = () => browser.call('POST /auth/login', { body: { username: 'nobody', password: 'guess' } });
  const replies = [await browser.refresh(), await guess(), await browser.call('GET /api/me', { token: 'a' })];
  for (let n = 1; n < 10; n++) await guess();
  replies.push(await guess());
  await baton.faults({ service: 'dynamodb', mode: 'error', count: 6 });
  replies.push(await browser.call('GET /api/strict/me'), await browser.refresh());

  expect(replies.map(({ status }) => status)).toEqual([200, 401, 401, 429, 500, 503]);
  for (const { headers } of replies) {
    expect(headers.get('access-control-allow-origin')).toBe(SITE);
    expect(headers.get('access-control-allow-credentials')).toBe('true');
  }
  expect(replies[3].headers.get('access-control-expose-headers')).toContain('retry-after');
});

test('cookieDomain shares the access cookie and the label alone, and logout removes them', async ({
  onTestFinished,
}) => {
  const service = await startBaton({ cookieDomain: 'example.com' });
  onTestFinished(service.stop);
  const browser = await signedIn('cookie', service, { site: 'https://auth.example.com' });
  expect(Object.keys(browser.cookies('https://api.example.com'))).toEqual([
    '__Secure-baton-access',
    '__Secure-baton-label',
  ]);
  expect((await browser.call('GET /api/me')).status).toBe(200);
  const saved = browser.cookies()[REFRESH];
  await browser.call('POST /auth/logout');
  expect(Object.keys(browser.cookies())).toEqual([DEVICE, '__Secure-baton-ended']);
  expect(outcomeOf(await refreshWith(saved, service))).toBe('401 revoked');
});
