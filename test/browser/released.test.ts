import { describe, expect, test } from 'vitest';
import { liveSessions, newUser, PAST_EXPIRY, TRANSPORTS } from '../e2e/client-device.ts';
import { startChromium } from './chromium.ts';
import { startSharedService } from './front.ts';
import { login, openTab, stateOf, statusOf, userOfPost } from './site.ts';

const { front, baton, own, shop } = await startSharedService();
const newProfile = await startChromium();
const API = `${own}/api/strict/me`;

const SET_UPS = TRANSPORTS.flatMap((transport) => [
  [transport, "Baton's own origin", own],
  [transport, 'another origin', shop],
]);

describe.each(SET_UPS)('%s on %s', (transport, _, origin) => {
  async function open(profile, script) {
    const tab = await openTab(profile, origin);
    await tab.evaluate(`import('${script}').then(({ createSessionClient }) => {
      globalThis.auth = createSessionClient({ baseUrl: '${own}', transport: '${transport}', storage: localStorage });
      return auth.restore();
    })`);
    return tab;
  }

  /** Its reply is lost, so only the retry key that the released client stored can save the session. */
  async function releasedMidRefresh() {
    const [profile, user] = await Promise.all([newProfile(), newUser(baton)]);
    const released = await open(profile, '/released.js');
    await login(released, user);
    await baton.advance(PAST_EXPIRY);
    front.loseRefreshReplies();
    expect(await released.evaluate(() => auth.refresh().catch((error) => error.code))).toBe('network_error');
    front.heal();
    await baton.advance(PAST_EXPIRY);
    return { profile, user, released };
  }

  test('the released client signs in, recovers a lost reply and signs out', async () => {
    const { user, released } = await releasedMidRefresh();
    expect(await userOfPost(released, API)).toBe(user.userId);
    expect(await released.evaluate(() => auth.logout())).toBe(true);
    expect([await statusOf(released, API), await liveSessions(baton, user)]).toEqual([401, []]);
  });

  test('the present client goes on from what the released one stored, and the two work side by side', async () => {
    const { profile, user, released } = await releasedMidRefresh();
    // The released service set no label.
    await profile.clearCookies({ name: '__Host-baton-label' });
    const present = await open(profile, '/client.js');
    for (const tab of [present, released, present]) {
      expect(await userOfPost(tab, API)).toBe(user.userId);
      await baton.advance(PAST_EXPIRY);
    }
  });

  test.each([
    ['/released.js', '/client.js'],
    ['/client.js', '/released.js'],
  ])('a logout that %s could not deliver is delivered by %s', async (first, second) => {
    const [profile, user] = await Promise.all([newProfile(), newUser(baton)]);
    const tab = await open(profile, first);
    await login(tab, user);
    front.failLogouts();
    expect(await tab.evaluate(() => auth.logout())).toBe(false);
    await tab.close();
    front.heal();
    expect(await stateOf(await open(profile, second))).toEqual({ status: 'signed-out', reason: 'logout' });
    await expect.poll(() => liveSessions(baton, user)).toEqual([]);
  });
});
