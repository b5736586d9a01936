import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { createServerSessions } from '../../client/server.ts';
import { CALM, FORGED, READINGS, revokeKeysAt, startGateways } from './gateway-readings.ts';
import { APP, createVisitor } from './server-visitor.ts';

const gateways = await startGateways();
afterAll(gateways.stop);
afterEach(() => vi.restoreAllMocks());

const asBearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });

/** The server has fetched the keys, and the refresh function has just read them. */
async function warmedUp(reading, options = {}) {
  const baton = await gateways.play(reading);
  await baton.advance(CALM);
  const sessions = createServerSessions({ issuer: baton.url, audience: 'baton', ...options });
  const userId = `visitor-${crypto.randomUUID()}`;
  const visitor = createVisitor(sessions);
  const { cookies } = await baton.admin('startSession', { userId, transport: 'cookie' });
  for (const line of cookies) visitor.jar.setCookieSync(line, APP);
  visitor.dropAccessCookie();
  expect(await visitor.userId()).toBe(userId);

  async function expectSignedIn(statuses) {
    const page = await visitor.visit('/');
    expect([page.statuses, (await page.json()).userId]).toEqual([statuses, userId]);
  }
  return { baton, sessions, userId, visitor, expectSignedIn };
}

describe.each(READINGS.filter(({ cors }) => cors))('strict, when a refusal is $name', (reading) => {
  const STRICT = { revocation: 'strict' };

  test('renews a cookie whose key was revoked, once', async () => {
    const { baton, expectSignedIn } = await warmedUp(reading, STRICT);
    await revokeKeysAt(baton, '/auth/session');
    await expectSignedIn([307, 200]);
    await expectSignedIn([200]);
  });

  test('gives no session to a bearer token whose key was revoked', async () => {
    const { baton, sessions, userId } = await warmedUp(reading, STRICT);
    const { access_token } = await baton.admin('startSession', { userId });
    await revokeKeysAt(baton, '/auth/session');
    const page = await createVisitor(sessions).visit('/', asBearer(access_token));
    expect([page.status, (await page.json()).userId]).toEqual([200, null]);
  });

  test('signs an ended session out', async () => {
    const { baton, userId, visitor } = await warmedUp(reading, STRICT);
    await baton.admin('endAllSessions', { userId });
    expect(await visitor.userId()).toBe(null);
  });
});

test("strict takes the gateway's 500 for an outage if the token is sound and no refresh can vouch for it", async () => {
  const { baton, sessions, userId, expectSignedIn } = await warmedUp(READINGS[0], { revocation: 'strict' });
  const { access_token } = await baton.admin('startSession', { userId });
  const realFetch = fetch;
  vi.spyOn(console, 'error').mockImplementation(() => {});
  vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) =>
    `${url}`.endsWith('/auth/session')
      ? Response.json({ message: 'Internal Server Error' }, { status: 500 })
      : realFetch(url, init),
  );
  expect((await createVisitor(sessions).visit('/', asBearer(access_token))).status).toBe(503);
  await expectSignedIn([307, 200]);
});

describe('after an emergency revocation', () => {
  /** Lets the server learn of the revocation from another visitor, which also begins its cooldown. */
  async function revokeAndTell({ baton, sessions }) {
    await baton.admin('revokeKeys');
    await baton.advance(6);
    const { access_token } = await baton.admin('startSession', { userId: 'early-bird' });
    const page = await createVisitor(sessions).visit('/', asBearer(access_token));
    expect((await page.json()).userId).toBe('early-bird');
  }

  test('a visitor gets the page although the refresh function still held the revoked key', async () => {
    const site = await warmedUp(READINGS[0]);
    await revokeAndTell(site);
    await site.expectSignedIn([307, 200]);
    await site.expectSignedIn([200]);
  });

  test('and after a second one within 10 s, while the published keys are still the old ones', async () => {
    const site = await warmedUp(READINGS[0]);
    await revokeAndTell(site);
    await site.baton.admin('revokeKeys');
    await site.baton.advance(3);
    await site.expectSignedIn([307, 200]);
    await site.expectSignedIn([200]);
  });

  test('a forged key id does not keep the new key from the server', async () => {
    const { baton, sessions, visitor, expectSignedIn } = await warmedUp(READINGS[0]);
    await createVisitor(sessions).visit('/', asBearer(FORGED));
    await baton.admin('revokeKeys');
    await baton.advance(CALM);
    visitor.dropAccessCookie();
    await expectSignedIn([307, 200]);
    await expectSignedIn([200]);
  });
});
