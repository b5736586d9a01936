import { afterAll, describe, expect, test, vi } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import {
  apiStatus,
  createDevice,
  html,
  liveSessions,
  newUser,
  offline,
  PAST_EXPIRY,
  signedIn,
  TRANSPORTS,
} from './client-device.ts';

const LOGGED_OUT = { status: 'signed-out', reason: 'logout' };

const DELETED = { status: 'signed-out', reason: 'account_deleted' };

const baton = await startBaton({ transports: TRANSPORTS, selfDelete: true });
afterAll(baton.stop);

const eventually = (check) => vi.waitFor(check, { timeout: 20_000 });

const sessionCookies = (device) => device.cookies().filter(({ key }) => /-(access|refresh)$/.test(key));

describe.each(TRANSPORTS)('%s', (transport) => {
  test('sign up, call, relaunch and log out, with the state following', async () => {
    const device = createDevice(baton, transport);
    const auth = device.open();
    const states = [];
    auth.subscribe((state) => states.push(state));
    await auth.restore();
    await auth.signup({ username: `new-${transport}`, password: PASSWORD });
    const { user_id: userId, session_id: sessionId } = await auth.getSession();
    expect(await device.open().restore()).toEqual({ status: 'signed-in', userId, sessionId });
    expect(await auth.logout()).toBe(true);
    expect(states).toEqual([
      { status: 'signed-out', reason: 'none' },
      { status: 'signed-in', userId, sessionId },
      LOGGED_OUT,
    ]);
    await expect(auth.listSessions()).rejects.toMatchObject({ code: 'signed_out' });
  });

  test('sign up with a name, change it and delete the account, with every tab following', async () => {
    const device = createDevice(baton, transport);
    const auth = device.open();
    await auth.signup({ username: `named-${transport}`, password: PASSWORD, name: 'Ada', locale: 'en-GB' });
    const changed = await auth.updateAccount({ ...(await auth.getAccount()), name: 'Ada King' });
    expect(changed).toMatchObject({ name: 'Ada King', locale: 'en-GB' });
    await auth.deleteAccount();
    expect(sessionCookies(device)).toEqual([]);
    expect([auth.getState(), await device.open().restore()]).toEqual([DELETED, DELETED]);
    expect((await baton.admin('findUser', { userId: changed.user_id })).user).toBe(null);
  });

  test('refresh() gets the claims of now, also while an earlier refresh is on its way back', async () => {
    const { device, auth } = await signedIn(baton, transport);
    const { userId, sessionId } = auth.getState();
    const [held, earlier] = [device.holdReply('/auth/refresh'), auth.refresh()];
    const release = await held;
    await baton.admin('setSessionClaims', { userId, sessionId, claims: { workspace: 'b' } });
    const later = [auth.refresh(), auth.refresh()];
    await new Promise(setImmediate);
    release();
    await Promise.all([earlier, ...later]);
    expect((await auth.getSession()).claims.workspace).toBe('b');
    expect(device.sent('/auth/refresh')).toHaveLength(2);
  });

  test('a deletion whose replies are lost ends with the truth', async () => {
    const { device, auth } = await signedIn(baton, transport);
    device.intercept('/auth/account', offline);
    await expect(auth.deleteAccount()).rejects.toMatchObject({ code: 'network_error' });
    expect(auth.getState().status).toBe('signed-in');
    device.loseReplies('/auth/account');
    await auth.deleteAccount();
    expect([auth.getState(), sessionCookies(device)]).toEqual([DELETED, []]);
  });

  test('the storage holds no token but the refresh token of bearer, and fits a secure store', async () => {
    const { device, auth } = await signedIn(baton, transport);
    const [[key, value]] = device.storage.items;
    expect(key).toMatch(/^[\w.-]+$/);
    expect(value.length).toBeLessThan(512);
    expect(value).not.toContain('eyJ');
    expect(value.includes('btr1_')).toBe(transport === 'bearer');
    expect((await auth.getAccessToken())?.slice(0, 3)).toBe(transport === 'cookie' ? undefined : 'eyJ');
  });

  test("a refused login has the server's code and leaves the session be", async () => {
    const { user, auth } = await signedIn(baton, transport);
    await expect(auth.login({ ...user, password: 'not the password' })).rejects.toMatchObject({
      code: 'invalid_credentials',
      status: 401,
    });
    await expect(auth.signup(user)).rejects.toMatchObject({ code: 'username_taken' });
    expect(await apiStatus(baton, auth)).toBe(200);
  });

  test('a login ends the session that it replaces', async () => {
    const { user, auth } = await signedIn(baton, transport);
    await auth.login(user);
    await eventually(async () =>
      expect(await liveSessions(baton, user)).toMatchObject([{ sessionId: auth.getState().sessionId }]),
    );
  });

  test('a session that a backend started can be adopted', async () => {
    const device = createDevice(baton, transport);
    const auth = device.open();
    const started = await baton.admin('startSession', { userId: `passkey-${transport}`, transport });
    for (const line of started.cookies) device.jar.setCookieSync(line, 'https://localhost');
    await auth.adoptSession(started);
    await baton.advance(PAST_EXPIRY);
    expect(await auth.getSession()).toMatchObject({ user_id: `passkey-${transport}` });
  });

  test('logout works with an expired token, and twice, and leaves no token', async () => {
    const { user, device, auth } = await signedIn(baton, transport);
    await baton.advance(PAST_EXPIRY);
    expect([await auth.logout(), await auth.logout()]).toEqual([true, true]);
    expect(await liveSessions(baton, user)).toEqual([]);
    expect(device.cookies().map(({ key }) => key)).toEqual(
      transport === 'bearer' ? [] : ['__Host-baton-device', '__Host-baton-ended'],
    );
    expect(device.storage.text()).not.toContain('btr1_');
    expect(await auth.getAccessToken()).toBeUndefined();
  });

  test.each(['the same client', 'a client with no shared lock'])(
    'a logout from %s outranks a refresh reply that is on its way',
    async (who) => {
      const { user, device, auth } = await signedIn(baton, transport);
      const leaver = who === 'the same client' ? auth : device.open();
      const held = device.holdReply('/auth/refresh');
      const refreshing = auth.refresh();
      const release = await held;
      const leaving = leaver.logout();
      await eventually(() => expect(leaver.getState()).toEqual(LOGGED_OUT));
      if (leaver !== auth) await leaving;
      const states = [];
      auth.subscribe((state) => states.push(state.status));
      release();
      await Promise.all([refreshing, leaving]);

      expect(states).not.toContain('signed-in');
      expect(await apiStatus(baton, auth)).toBe(401);
      expect((await device.open().restore()).status).toBe('signed-out');
      expect(await liveSessions(baton, user)).toEqual([]);
    },
  );

  test.each([
    ['offline', offline],
    ['behind a captive portal', html(200)],
  ])('a logout %s holds at once, survives a relaunch and arrives later', async (_, outage) => {
    const { user, device, auth } = await signedIn(baton, transport);
    device.intercept('/auth/logout', outage);
    expect(await auth.logout()).toBe(false);
    const relaunched = device.open();
    expect(await apiStatus(baton, relaunched)).toBe(401);
    await relaunched.refresh();
    expect(relaunched.getState()).toEqual(LOGGED_OUT);
    expect(await liveSessions(baton, user)).toHaveLength(1);

    device.heal();
    await device.open().restore();
    await eventually(async () => expect(await liveSessions(baton, user)).toEqual([]));
  });

  test('a logout that is delivered after a new login ends only the old session', async () => {
    const { user, device, auth } = await signedIn(baton, transport);
    device.intercept('*', offline);
    await auth.logout();
    device.heal();
    await device.open().login(user);
    const { sessionId } = await auth.restore();
    await auth.refresh();
    await eventually(async () => expect(await liveSessions(baton, user)).toMatchObject([{ sessionId }]));
    expect(await apiStatus(baton, auth)).toBe(200);
  });

  test.each(['readable', 'writable'])(
    'a logout reaches the server though the storage is not %s',
    async (ability) => {
      const { user, device, auth } = await signedIn(baton, transport);
      device.storage[ability] = false;
      const outcome = await auth.logout().catch((error) => error.code);
      expect(outcome).toBe(ability === 'writable' ? 'storage_failed' : true);
      expect(auth.getState()).toEqual(LOGGED_OUT);
      expect(await liveSessions(baton, user)).toEqual([]);
    },
  );

  test('logout everywhere is never put off, and works after a lost reply', async () => {
    const { user, device, auth } = await signedIn(baton, transport);
    await createDevice(baton, 'bearer').open().login(user);
    await baton.advance(PAST_EXPIRY);
    device.loseReplies('/auth/refresh');
    await expect(auth.logout({ scope: 'all' })).rejects.toMatchObject({ code: 'network_error' });
    expect(auth.getState().status).toBe('signed-in');
    device.heal();
    await auth.logout({ scope: 'all' });
    expect(auth.getState()).toEqual(LOGGED_OUT);
    expect(await liveSessions(baton, user)).toEqual([]);
  });

  test('a device that was just signed out ends no other session, and its calls say so', async () => {
    const { user, auth } = await signedIn(baton, transport);
    const other = createDevice(baton, 'bearer').open();
    await other.login(user);
    for (const [call, code] of [
      [() => auth.logout({ scope: 'all' }), 'invalid_token'],
      [() => auth.endOtherSessions(), 'signed_out'],
      [() => auth.endSession(other.getState().sessionId), 'signed_out'],
    ]) {
      await auth.login(user);
      await other.endOtherSessions();
      // The second time, the client knows before it asks.
      for (const _ of [1, 2]) await expect(call()).rejects.toMatchObject({ code });
      expect(auth.getState()).toEqual({ status: 'signed-out', reason: 'revoked' });
      expect(await liveSessions(baton, user)).toHaveLength(1);
    }
  });

  test('devices can be listed and ended, this one too', async () => {
    const { user, auth } = await signedIn(baton, transport);
    for (const deviceName of ['Phone', 'Tablet']) {
      await createDevice(baton, 'bearer')
        .open()
        .login({ ...user, deviceName });
    }
    const phone = (await auth.listSessions()).find(({ device_name }) => device_name === 'Phone');
    await auth.endSession(phone.session_id);
    await expect(auth.endSession('')).rejects.toThrow(TypeError);
    await expect(auth.endSession('0'.repeat(32))).rejects.toMatchObject({ code: 'session_not_found' });
    expect(await auth.listSessions()).toHaveLength(2);
    await auth.endOtherSessions();
    expect(await auth.listSessions()).toMatchObject([{ current: true }]);
    await auth.endSession(auth.getState().sessionId);
    expect(auth.getState()).toEqual(LOGGED_OUT);
  });

  test('a wrong current password is one guess, and an expired token is still refreshed', async () => {
    const { user, device, auth } = await signedIn(baton, transport);
    await expect(
      auth.changePassword({ currentPassword: 'not the password', newPassword: NEW_PASSWORD }),
    ).rejects.toMatchObject({
      code: 'invalid_credentials',
    });
    expect(device.requests.map(({ path }) => path)).toEqual(['/auth/password']);
    await baton.advance(PAST_EXPIRY);
    await auth.changePassword({ currentPassword: user.password, newPassword: NEW_PASSWORD });
    await auth.login({ ...user, password: NEW_PASSWORD });
  });

  test('a logout while the storage has never been readable fails or is delivered, and is never lost', async () => {
    const { user, device } = await signedIn(baton, transport);
    device.storage.readable = false;
    const auth = device.open();
    const outcome = await auth.logout().catch((error) => error.code);
    expect([outcome, (await liveSessions(baton, user)).length]).toEqual(
      transport === 'bearer' ? ['storage_failed', 1] : [true, 0],
    );
    device.storage.readable = true;
    expect(await auth.logout()).toBe(true);
    expect(await liveSessions(baton, user)).toEqual([]);
  });

  test("a device that has signed in and out is not locked out by a neighbour's guesses", async () => {
    const { user, device, auth } = await signedIn(baton, transport);
    await auth.refresh();
    await auth.logout();
    const neighbour = createDevice(baton, 'bearer').open();
    for (let n = 0; n < 10; n++) await neighbour.login({ ...user, password: 'a guess' }).catch(() => {});
    await expect(neighbour.login(user)).rejects.toMatchObject({ code: 'too_many_attempts' });
    await device.open().login(user);
  });

  test('a session that is not to be remembered is refreshed, and leaves no lasting token', async () => {
    const device = createDevice(baton, transport);
    const auth = device.open();
    await auth.login({ ...(await newUser(baton)), remember: false });
    await baton.advance(PAST_EXPIRY);
    expect(await apiStatus(baton, auth)).toBe(200);
    expect(device.storage.text()).not.toMatch(/bt[rd]1_/);
    expect(device.cookies().filter((cookie) => cookie.isPersistent())).toEqual([]);
    device.jar.removeAllCookiesSync();
    expect(await apiStatus(baton, device.open())).toBe(401);
  });

  test('a logout outranks a login that was begun before it', async () => {
    const { user, auth } = await signedIn(baton, transport);
    await Promise.all([auth.login(user), auth.logout()]);
    expect(auth.getState()).toEqual(LOGGED_OUT);
    await eventually(async () => expect(await liveSessions(baton, user)).toEqual([]));
  });

  test('a storage that is unreadable at launch is not taken for a logout', async () => {
    const { device } = await signedIn(baton, transport);
    device.storage.readable = false;
    const auth = device.open();
    expect(await auth.restore()).toMatchObject({ status: 'unavailable', error: { code: 'storage_failed' } });
    await expect(apiStatus(baton, auth)).rejects.toMatchObject({ code: 'storage_failed' });
    device.storage.readable = true;
    expect(await apiStatus(baton, auth)).toBe(200);
  });
});

describe('deleteAccount', () => {
  test('takes no other end of the session for a deletion', async () => {
    const { user, auth } = await signedIn(baton, 'bearer');
    await baton.admin('disableUser', { userId: user.userId });
    await expect(auth.deleteAccount()).rejects.toMatchObject({ code: 'signed_out' });
    expect(auth.getState().reason).toBe('revoked');
  });

  test('hands on the call for a recent sign-in', async () => {
    const auth = createDevice(baton, 'bearer').open();
    await auth.adoptSession(
      await baton.admin('startSession', { userId: 'crm:1', pinnedClaims: { act: {} } }),
    );
    await expect(auth.deleteAccount()).rejects.toMatchObject({ code: 'insufficient_user_authentication' });
    expect(auth.getState().status).toBe('signed-in');
  });

  test('is never sent with cookies that another app has replaced', async () => {
    const { user, device, auth } = await signedIn(baton, 'cookie');
    const [next, otherApp] = [await newUser(baton), createDevice(baton, 'cookie')];
    otherApp.jar = device.jar;
    await otherApp.open().login(next);
    expect(auth.getState().userId).toBe(user.userId);
    await expect(auth.deleteAccount()).rejects.toMatchObject({ code: 'user_changed' });
    expect(await liveSessions(baton, next)).toHaveLength(1);
  });

  test('is never repeated for a user who has signed in meanwhile', async () => {
    const { device, auth } = await signedIn(baton, 'cookie');
    const next = await newUser(baton);
    device.intercept('/auth/account', async () => {
      device.heal();
      await device.open().login(next);
      return html(503)();
    });
    await expect(auth.deleteAccount()).rejects.toMatchObject({ code: 'user_changed' });
    expect(await liveSessions(baton, next)).toHaveLength(1);
  });
});
