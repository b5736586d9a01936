// The built functions under the template's own grants, with every way to sign in turned on.
import { URI } from 'otpauth';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { createCaller, newName } from '../support/caller.ts';
import { PASSWORD } from '../support/password.ts';

let baton;
beforeAll(async () => {
  baton = await startBaton({
    profileClaims: ['email', 'name'],
    totp: true,
    passkeys: { rpId: 'localhost' },
    providers: { google: {} },
  });
});
afterAll(() => baton.stop());

test.each(['bearer', 'cookie'])(
  'a refresh by %s is one call and one write unit, with 200 bytes of claims, a profile, the longest device and a second factor',
  async (transport) => {
    const username = newName();
    const { user } = await baton.admin('createUser', {
      username,
      password: PASSWORD,
      claims: { note: 'a'.repeat(189) },
      name: 'Maria Fernanda González',
    });
    await baton.admin('setEmail', {
      userId: user.userId,
      email: `maria.gonzalez.${transport}@example.com`,
      verified: true,
    });
    const device = createCaller(baton, { headers: { 'user-agent': 'a'.repeat(500) } });
    let { body } = await device.call('POST /auth/login', {
      body: { username, password: PASSWORD, transport, device_name: 'é'.repeat(100) },
    });
    const post = async (path, fields) =>
      (await device.call(`POST /auth/${path}`, { body: fields, token: body.access_token })).body;
    const { otpauth_uri } = await post('totp', { current_password: PASSWORD });
    const { claims } = (await device.call('GET /auth/session', { token: body.access_token })).body;
    const code = URI.parse(otpauth_uri).generate({ timestamp: claims.auth_time * 1000 + 30_000 });
    const [recoveryCode] = (await post('totp/confirm', { code })).recovery_codes;
    const { mfa_token } = await post('reauthenticate', { password: PASSWORD });
    expect(await post('reauthenticate/totp', { mfa_token, code: recoveryCode })).toBeUndefined();

    for (let round = 0; round < 2; round++) {
      await baton.advance(300);
      const [calls, units] = [(await baton.calls()).dynamodb, baton.capacity()];
      ({ body } = await device.refresh(body.refresh_token, {
        headers: { 'idempotency-key': 'k'.repeat(128) },
      }));
      expect((await baton.calls()).dynamodb).toEqual({ ...calls, UpdateItem: calls.UpdateItem + 1 });
      expect(baton.capacity()).toEqual({ ...units, writeUnits: units.writeUnits + 1 });
    }
    expect((await device.call('GET /auth/session', { token: body.access_token })).body.claims.amr).toEqual([
      'pwd',
      'otp',
      'mfa',
    ]);
  },
);
