import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { newUser, TRANSPORTS } from '../e2e/client-device.ts';
import {
  CALM,
  CAUSES,
  callWith,
  FORGED,
  handlerRuns,
  READINGS,
  revokeKeysAt,
  startGateways,
} from '../e2e/gateway-readings.ts';
import { startChromium } from './chromium.ts';
import { login, openTab, startSite, stateOf } from './site.ts';

const API = '/api/strict/me';
const POST = { method: 'POST', body: 'one order' };

const site = await startSite();
const gateways = await startGateways({ allowedOrigins: [site.sameSite, site.otherSite] });
afterAll(gateways.stop);
const newProfile = await startChromium();

async function signedInTab(reading, transport) {
  const baton = await gateways.play(reading);
  const [profile, user] = await Promise.all([newProfile(), newUser(baton)]);
  const options = { baseUrl: baton.url, transport };
  const tab = await openTab(profile, site.sameSite, options);
  await login(tab, user);
  return { baton, user, tab, profile, options };
}

const outcomeOf = (tab, baton, init?) =>
  tab.evaluate(
    ([url, init]) =>
      auth.fetch(url, init).then(
        ({ status }) => status,
        (error) => error.name,
      ),
    [baton.url + API, init],
  );

/** Counted at the gateway, since the page can't see a reply that CORS hid. */
const postsSince = (baton, start) =>
  baton.logs.slice(start).filter((line) => line.includes('POST') && line.includes(API)).length;

describe.each(READINGS)('when a refusal is $name', (reading) => {
  test.each(TRANSPORTS)(
    '%s recovers from each cause, runs no POST twice, and sees the end',
    async (transport) => {
      const { baton, user, tab } = await signedInTab(reading, transport);
      for (const [cause, spoil] of Object.entries(CAUSES)) {
        const spoilToken = () => spoil(baton, user, () => tab.evaluate(() => auth.refresh()));
        await spoilToken();
        expect(await outcomeOf(tab, baton), cause).toBe(200);

        await spoilToken();
        const [runs, lines] = [handlerRuns(baton), baton.logs.length];
        const outcome = await outcomeOf(tab, baton, POST);
        expect([outcome, postsSince(baton, lines), handlerRuns(baton) - runs], cause).toEqual(
          reading.isClear ? [200, 2, 1] : [reading.shows, 1, 0],
        );
        expect(await outcomeOf(tab, baton, POST), cause).toBe(200);
      }

      await baton.admin('endAllSessions', { userId: user.userId });
      await CAUSES.expiry(baton);
      expect(await tab.evaluate(() => auth.listSessions().catch((error) => error.code))).toBe('signed_out');
      expect(await stateOf(tab)).toEqual({ status: 'signed-out', reason: 'revoked' });
    },
  );

  test('a login on another site reports its blocked cookies', async () => {
    const baton = await gateways.play(reading);
    const tab = await openTab(await newProfile(), site.otherSite, { baseUrl: baton.url });
    const user = await newUser(baton);
    expect(await tab.evaluate((user) => auth.login(user).catch((error) => error.code), user)).toBe(
      'cookies_blocked',
    );
  });
});

test('a tab waits out a second revocation on the strength of the refresh of another', async () => {
  const { baton, tab, profile, options } = await signedInTab(READINGS[1], 'cookie');
  const other = await openTab(profile, site.sameSite, options);
  // Only an authorizer that has fresh keys begins a cooldown.
  expect(await outcomeOf(tab, baton)).toBe(200);
  await baton.advance(CALM);
  await revokeKeysAt(baton, API);
  await baton.advance(11);
  // With S3 down, a forged key id keeps the authorizer from learning any key for 10 s.
  await baton.faults({ service: 's3', mode: 'error', count: 100 });
  onTestFinished(() => baton.faults());
  expect(await callWith(baton, API, FORGED)).toBe(401);
  await baton.admin('revokeKeys');
  await baton.advance(3);
  const start = baton.logs.length;
  expect(await outcomeOf(tab, baton, POST)).toBe('TypeError');
  await expect.poll(() => other.evaluate(() => JSON.stringify(localStorage))).toContain('retryFor');
  expect(await outcomeOf(other, baton)).toBe(200);
  const lines = baton.logs.slice(start);
  expect(lines.filter((line) => /POST.*\/auth\/refresh.*\b200\b/.test(line))).toHaveLength(1);
  expect(lines.filter((line) => /GET.*\/api\/strict\/me.*\b401\b/.test(line)).length).toBeGreaterThan(0);
});
