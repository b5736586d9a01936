import { afterAll, describe, expect, test } from 'vitest';
import { apiStatus, createDevice, newUser, offline, TRANSPORTS } from './client-device.ts';
import {
  CALM,
  CAUSES,
  callWith,
  FORGED,
  handlerRuns,
  READINGS,
  revokeKeysAt,
  startGateways,
} from './gateway-readings.ts';

const APP = 'https://app.example.com';
const API = '/api/strict/me';
const REFRESH = '/auth/refresh';
const POST = { method: 'POST', body: 'one order' };

const gateways = await startGateways({ allowedOrigins: [APP] });
afterAll(gateways.stop);

/** As a browser does for a page on another origin. */
async function underCors(forward, request) {
  request.headers.set('origin', APP);
  const response = await forward();
  return response.headers.has('access-control-allow-origin') ? response : offline();
}

/** A session from the backend, which spares each test the hashing of a password. */
async function signedInPage(baton, transport) {
  const user = { userId: `shopper-${crypto.randomUUID()}` };
  const device = createDevice(baton, transport);
  device.intercept('*', underCors);
  const tokens = await baton.admin('startSession', { ...user, transport });
  for (const line of tokens.cookies) device.jar.setCookieSync(line, 'https://localhost');
  const auth = device.open();
  await auth.adoptSession(tokens);
  await auth.restore();
  return { user, device, auth };
}

const outcomeOf = (call) => call.catch((error) => error.code ?? error.name);

describe.each(READINGS)('when a refusal is $name', (reading) => {
  describe.each(TRANSPORTS)('%s', (transport) => {
    test.each(Object.keys(CAUSES))('recovers from %s, and runs no POST twice', async (cause) => {
      const baton = await gateways.play(reading);
      const { user, device, auth } = await signedInPage(baton, transport);
      async function spoilToken() {
        await CAUSES[cause](baton, user, auth.refresh);
        device.requests.length = 0;
      }

      await spoilToken();
      expect(await apiStatus(baton, auth)).toBe(200);
      expect(device.requests.map(({ path }) => path)).toEqual([API, REFRESH, API]);

      await spoilToken();
      const before = handlerRuns(baton);
      expect(await outcomeOf(apiStatus(baton, auth, POST))).toBe(reading.isClear ? 200 : reading.shows);
      expect(device.sent(API)).toHaveLength(reading.isClear ? 2 : 1);
      expect(handlerRuns(baton) - before).toBe(reading.isClear ? 1 : 0);
      expect(await apiStatus(baton, auth, POST)).toBe(200);
      expect(device.sent(REFRESH)).toHaveLength(1);
    });

    test('account calls say signed_out once the session has ended, and when there is none', async () => {
      const baton = await gateways.play(reading);
      const { user, auth } = await signedInPage(baton, transport);
      await baton.admin('endAllSessions', user);
      await CAUSES.expiry(baton);
      expect(await outcomeOf(auth.endOtherSessions())).toBe('signed_out');
      expect(auth.getState()).toEqual({ status: 'signed-out', reason: 'revoked' });
      expect(await outcomeOf(auth.getSession())).toBe('signed_out');
    });
  });

  test('a login whose cookies are dropped says so', async () => {
    const baton = await gateways.play(reading);
    const device = createDevice(baton, 'cookie');
    device.intercept('*', underCors);
    device.keepsCookies = false;
    expect(await outcomeOf(device.open().login(await newUser(baton)))).toBe('cookies_blocked');
  });

  test('a logout works with an expired token', async () => {
    const baton = await gateways.play(reading);
    for (const scope of ['this', 'all']) {
      const { user, auth } = await signedInPage(baton, 'cookie');
      await CAUSES.expiry(baton);
      expect(await auth.logout({ scope })).toBe(true);
      expect((await baton.admin('listSessions', user)).sessions).toEqual([]);
    }
  });
});

describe.each(TRANSPORTS)('%s, when the keys are revoked again', (transport) => {
  /** The client's wait is real, so the service's clock makes up the rest. */
  async function requestsOfOnePost(beforehand) {
    const baton = await gateways.play(READINGS[0]);
    await baton.advance(CALM);
    const { device, auth } = await signedInPage(baton, transport);
    await revokeKeysAt(baton, API);
    await beforehand?.(baton);
    await baton.admin('revokeKeys');
    device.requests.length = 0;
    device.intercept(API, async (forward) => {
      const response = await forward();
      if (device.sent(REFRESH).length > 0) await baton.advance(10);
      return response;
    });
    const before = handlerRuns(baton);
    expect(await apiStatus(baton, auth, POST)).toBe(200);
    expect(handlerRuns(baton) - before).toBe(1);
    return device.requests.map(({ path }) => path);
  }

  test('within 10 s, the authorizer takes the newest key at once', async () => {
    expect(await requestsOfOnePost()).toEqual([API, REFRESH, API]);
  });

  test('after a forged key id, the client waits until the authorizer may ask for that key', async () => {
    const requests = await requestsOfOnePost(async (baton) => {
      await baton.advance(11);
      expect(await callWith(baton, API, FORGED)).toBe(401);
    });
    expect(requests).toEqual([API, REFRESH, API, API]);
  });
});
