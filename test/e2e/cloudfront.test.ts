import { describe, expect, onTestFinished, test } from 'vitest';
import { createCaller, outcomeOf } from '../support/caller.ts';
import { INDEX, startExampleSite } from '../support/cloudfront/site.ts';
import { newAddress, WRONG } from '../support/guesses.ts';
import { createDevice, liveSessions, newUser, PAST_EXPIRY } from './client-device.ts';

const LISTED = 'https://shop.example.com';
const { baton, config, secret, urlFrom } = await startExampleSite({
  guessLimits: { perAddress: 2 },
  allowedOrigins: [LISTED],
});
const site = await urlFrom(newAddress());

/** A caller at a new address, or at this one. */
const visitor = async (address = newAddress(), headers = {}) =>
  createCaller({ url: await urlFrom(address) }, { headers });

async function signedInFetch() {
  const { body } = await (await visitor()).login((await newUser(baton)).username, 'bearer');
  const headers = { authorization: `Bearer ${body.access_token}` };
  return (path, init = {}) => fetch(site + path, { headers, ...init });
}

test.each(['cookie', 'bearer'])(
  'the %s client logs in, calls a route, refreshes and logs out',
  async (transport) => {
    const user = await newUser(baton);
    const device = createDevice({ url: site }, transport);
    // The device checks replies against Baton's own description, which has no such route.
    device.intercept('/api/orders', (_forward, request) => fetch(request));
    const auth = device.open();
    const order = async (init) => (await auth.fetch(`${site}/api/orders`, init)).json();

    await auth.login(user);
    expect(Object.values((await order()).session)).toContain(user.userId);
    await baton.advance(PAST_EXPIRY);
    expect(await order({ method: 'PUT', body: 'two hats' })).toMatchObject({
      method: 'PUT',
      body: 'two hats',
    });
    expect(device.sent('/auth/refresh')).not.toEqual([]);

    await auth.logout();
    expect(await liveSessions(baton, user)).toEqual([]);
    expect(await order()).toEqual({ message: 'Unauthorized' });
  },
);

describe("a visitor's address", () => {
  const guess = async (caller, headers = {}) => {
    const body = { username: newAddress(), password: WRONG, transport: 'bearer' };
    return (await caller.call('POST /auth/login', { body, headers })).status;
  };
  const forged = (more = {}) => ({
    'cloudfront-viewer-address': `${newAddress()}:1`,
    'x-forwarded-for': newAddress(),
    ...more,
  });

  test.each([
    ['IPv4', '198.51.100.1', '198.51.100.2'],
    ['IPv6', '2001:db8:1::7', '2001:db8:2:0:0:0:0:7'],
  ])('has a guess limit of its own, over %s', async (_name, one, other) => {
    const [guesser, owner, user] = await Promise.all([visitor(one), visitor(other), newUser(baton)]);
    expect([await guess(guesser), await guess(guesser), await guess(guesser)]).toEqual([401, 401, 429]);
    expect(outcomeOf(await owner.login(user.username))).toBe('200');
    expect(await liveSessions(baton, user)).toMatchObject([{ ip: other }]);
  });

  test.each([
    ['through the distribution', visitor],
    ['straight to the API', async () => createCaller(baton)],
  ])("can't be forged %s", async (_name, newCaller) => {
    const caller = await newCaller();
    expect([
      await guess(caller, forged()),
      await guess(caller, forged({ 'x-baton-proxy-secret': '' })),
      await guess(caller, forged({ 'x-baton-proxy-secret': 'a guess' })),
    ]).toEqual([401, 401, 429]);
  });

  test("is vouched for by a secret that reaches neither a user's handler nor a log", async () => {
    const echo = await (await (await signedInFetch())('/api/orders')).text();
    expect(echo).toContain('cloudfront-viewer-address');
    expect(echo + baton.logs.join()).not.toContain(secret);
  });
});

describe('beside the single-page fallback', () => {
  test.each([
    ['/', 200, INDEX],
    ['/orders/42?tab=a.b', 200, INDEX],
    ['/v1.2/', 200, INDEX],
    ['/authors', 200, INDEX],
    ['/missing.js', 403, 'AccessDenied'],
    ['/.well-known/apple-app-site-association', 200, '{}'],
    ['/.well-known/jwks.json', 200, '"keys"'],
    ['/.well-known/openid-configuration', 200, '"jwks_uri"'],
    ['/auth/session', 401, 'Unauthorized'],
    ['/auth/nothing', 404, 'Not Found'],
    ['/api/orders', 401, 'Unauthorized'],
    ['/api/nothing', 404, 'Not Found'],
  ])('%s is %i', async (path, status, text) => {
    const reply = await fetch(site + path);
    expect([reply.status, await reply.text()]).toEqual([status, expect.stringContaining(text)]);
  });

  test.each([200, 307, 403, 404, 503])(
    "a route's %i reaches its caller, and nobody after",
    async (status) => {
      const path = `/api/orders?status=${status}`;
      const reply = await (await signedInFetch())(path, { redirect: 'manual' });
      expect([reply.status, (await reply.json()).method]).toEqual([status, 'GET']);
      expect((await fetch(site + path)).status).toBe(401);
    },
  );

  test('an error page in its place would hide the 404, as synth warns', async () => {
    config.CustomErrorResponses = [{ ErrorCode: 404, ResponseCode: 200, ResponsePagePath: '/index.html' }];
    onTestFinished(() => delete config.CustomErrorResponses);
    expect(await (await fetch(`${site}/api/nothing`)).text()).toBe(INDEX);
  });
});

test.each([
  ['its own page', { origin: site, 'sec-fetch-site': 'same-origin' }, 200],
  ['another site', { origin: 'https://other.example', 'sec-fetch-site': 'cross-site' }, 403],
  ['its own page in an old browser', { origin: site }, 403],
  ['a listed page in an old browser', { origin: LISTED }, 200],
])(
  "with Host replaced, the CSRF rule answers %s by the browser's headers",
  async (_name, headers, status) => {
    const [caller, { username }] = await Promise.all([visitor(), newUser(baton)]);
    await caller.login(username);
    const cookie = Object.entries(caller.cookies()).map((pair) => pair.join('='));
    const order = await fetch(`${site}/api/orders`, {
      method: 'POST',
      headers: { ...headers, cookie: cookie.join('; ') },
    });
    const login = await caller.login(username, 'cookie', { headers });
    expect([order.status, login.status]).toEqual([status, status]);
  },
);
