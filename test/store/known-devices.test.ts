import { describe, expect, test } from 'vitest';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { guessesLeft, logIn, newAddress, signUp, WRONG } from '../support/guesses.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const guessLimits = { perDevice: 2, perUsernameAndAddress: 2, perUsername: 3, perAddress: 4 };
const service = useService({ guessLimits });

const statusOf = async (username, request) => (await logIn(service, username, request)).status;
const deviceOf = async (username, request) => ({
  device_token: (await logIn(service, username, request)).body.device_token,
});
const cookieLine = ({ cookies }, name = COOKIES.device) =>
  cookies.find((line) => line.startsWith(`${name}=`));
const jarWith = (reply, name) => ({ transport: 'cookie', cookies: [cookieLine(reply, name).split(';')[0]] });
const useUpStrangers = async (username) => expect(await guessesLeft(service, username)).toBe(3);

describe('a login leaves a device token', () => {
  test('in the body for bearer, and the table and the log never hold it', async () => {
    const { body, cookies } = await signUp(service, 'phone');
    expect([body.device_token, cookies]).toEqual([expect.stringMatching(/^btd1_[\w-]{48}$/), []]);
    expect(JSON.stringify([await service.items(), service.logs])).not.toContain(body.device_token.slice(5));
    await useUpStrangers('phone');
    expect(await statusOf('phone', { device_token: body.device_token })).toBe(200);
    expect(await statusOf('phone', { device_token: body.device_token, password: WRONG })).toBe(401);
  });

  test.each(['cookie', 'hybrid'])('in a cookie for %s, which a logout leaves alone', async (transport) => {
    const { username } = await service.newUser();
    const reply = await logIn(service, username, { transport });
    expect(reply.body).not.toHaveProperty('device_token');
    expect(cookieLine(reply)).toMatch(/Max-Age=31536000; Path=\/; HttpOnly; Secure; SameSite=Lax$/);
    const cookies = reply.cookies.map((line) => line.split(';')[0]);
    expect(cookieLine(await service.send('POST /auth/logout', { cookies }))).toBeUndefined();
    await useUpStrangers(username);
    expect(await statusOf(username, { ...jarWith(reply), transport })).toBe(200);
  });

  test('that never crosses from the cookie to a body that script can read', async () => {
    const { username } = await service.newUser();
    const { cookies } = jarWith(await logIn(service, username, { transport: 'cookie' }));
    expect(cookies[0]).not.toContain((await deviceOf(username, { cookies })).device_token);
  });

  test('unless it is not to be remembered, which the session then records', async () => {
    const [neighbour, visitor] = [await service.newUser(), await service.newUser()];
    const jar = jarWith(await logIn(service, neighbour.username, { transport: 'cookie' }));
    const reply = await logIn(service, visitor.username, { ...jar, remember: false });
    expect(cookieLine(reply)).toBeUndefined();
    expect((await service.items()).find(({ sk }) => sk === `session#${reply.body.session_id}`).remember).toBe(
      false,
    );
    expect(await deviceOf(visitor.username, { remember: false })).toEqual({ device_token: undefined });
    await useUpStrangers(visitor.username);
    expect(await statusOf(visitor.username, jar)).toBe(429);
    expect(await statusOf(visitor.username, { remember: 'no' })).toBe(400);
  });
});

test("the usual device signs in although neighbours have used up its address's guesses", async () => {
  const { username } = await service.newUser();
  const ip = newAddress();
  const device = await deviceOf(username, { ip });
  expect(await guessesLeft(service, username, { ip })).toBe(2);
  expect(await guessesLeft(service, 'someone else', { ip })).toBe(2);
  expect([await statusOf(username, { ip }), await statusOf(username, { ip, ...device })]).toEqual([429, 200]);
});

test('one token serves each account that has signed in with it, for a year', async () => {
  const names = [(await service.newUser()).username, (await service.newUser()).username];
  const device = await deviceOf(names[0]);
  expect(await deviceOf(names[1], device)).toEqual(device);
  service.advance(365 * 86_400 - 1);
  for (const name of names) await useUpStrangers(name);
  expect(await statusOf(names[0], device)).toBe(200);
  expect(await statusOf(names[1], { ...device, password: WRONG })).toBe(401);
  service.advance(1);
  expect([await statusOf(names[0], device), await statusOf(names[1], device)]).toEqual([200, 429]);
});

test("a damaged, made-up or someone else's token earns nothing, and is never the device's own", async () => {
  const { username } = await service.newUser();
  const { device_token: own } = await deviceOf(username);
  const { device_token: others } = await deviceOf((await service.newUser()).username);
  const malformed = [own.slice(0, -1), `${own} `, `btd1_${'A'.repeat(48)}`, '', 7, null, { own }];
  expect((await deviceOf(username, { device_token: malformed[2] })).device_token).not.toBe(malformed[2]);
  expect(await guessesLeft(service, username, { device_token: others })).toBe(3);
  for (const device_token of malformed) expect(await statusOf(username, { device_token })).toBe(429);
});

test('a thief with the token gets one allowance from anywhere, and the owner still has their address', async () => {
  const { username } = await service.newUser();
  const home = newAddress();
  const device = await deviceOf(username, { ip: home });
  await useUpStrangers(username);
  // No guess is counted until all six have read that there is room, and gone on to look the name up.
  const allHaveRead = Promise.withResolvers();
  let lookUps = 0;
  service.intercept(({ operation, input }, proceed) => {
    if (input.Key?.sk.S === 'name' && ++lookUps === 6) allHaveRead.resolve();
    return operation === 'UpdateItem' ? allHaveRead.promise.then(proceed) : proceed();
  });
  const inParallel = Array.from({ length: 6 }, () => statusOf(username, { ...device, password: WRONG }));
  const statuses = await Promise.all(inParallel);
  expect(statuses.filter((status) => status === 429).length).toBeGreaterThanOrEqual(4);
  const judged = statuses.filter((status) => status === 401).length;
  expect(judged + (await guessesLeft(service, username, device))).toBe(2);
  expect(await statusOf(username, { ...device, ip: home })).toBe(200);
});

test("a device's guesses also use up those of its address", async () => {
  const { username } = await service.newUser();
  expect(await guessesLeft(service, username, { ...(await deviceOf(username)), ip: newAddress() })).toBe(2);
});

test.each([
  ['devices', (username) => deviceOf(username), 3],
  ['addresses', (username, ip) => logIn(service, username, { ip }).then(() => ({ ip })), 0],
])(
  '%s collected with an old password share one limit, and leave the owner theirs',
  async (_kind, collect, reserve) => {
    const { username, userId } = await service.newUser();
    const collected = [];
    while (collected.length < 4) collected.push(await collect(username, newAddress()));
    await service.admin('setPassword', { userId, password: PASSWORD });
    const owners = await collect(username, newAddress());
    await useUpStrangers(username);
    let guesses = 0;
    for (const _quarterHour of [1, 2, 3]) {
      for (const proof of collected) guesses += await guessesLeft(service, username, proof);
      service.advance(900);
    }
    expect(guesses).toBe(3 + 4 * reserve);
    expect(await statusOf(username, owners)).toBe(200);
  },
);

test.each([
  ['setPassword', { password: PASSWORD }],
  ['unlockUser', {}],
])(
  "after %s, devices collected with the old password can't lock out the owner's usual one",
  async (action, input) => {
    const { username, userId } = await service.newUser();
    const [owners, ...collected] = await Array.fromAsync([1, 2, 3], () => deviceOf(username));
    await service.admin(action, { userId, ...input });
    await useUpStrangers(username);
    for (const device of collected) await guessesLeft(service, username, device);
    expect(await statusOf(username, { ...owners, password: WRONG })).toBe(401);
    expect(await statusOf(username, owners)).toBe(200);
  },
);

test('a name that is registered again knows none of the old devices or addresses', async () => {
  const { username, userId } = await service.newUser();
  const ip = newAddress();
  const device = await deviceOf(username, { ip });
  await service.admin('deleteUser', { userId });
  await service.admin('createUser', { username, password: PASSWORD });
  await useUpStrangers(username);
  expect(await statusOf(username, { ...device, ip })).toBe(429);
});

test('the right password of a banned user is a guess, and makes no device known', async () => {
  const { username, userId } = await service.newUser();
  const device = await deviceOf((await service.newUser()).username);
  await service.admin('disableUser', { userId });
  expect(await guessesLeft(service, username, { ...device, password: PASSWORD })).toBe(3);
});

describe('a live session counts as a device', () => {
  test('when it changes the password', async () => {
    const { username, sessions } = await service.newUser(2);
    await useUpStrangers(username);
    const change = async ({ access_token: token }, current_password) => {
      const body = { current_password, new_password: NEW_PASSWORD };
      return (await service.send('POST /auth/password', { token, body, ip: newAddress() })).status;
    };
    for (const status of [401, 401, 429]) expect(await change(sessions[0], WRONG)).toBe(status);
    expect(await change(sessions[1], PASSWORD)).toBe(204);
  });

  test("at a login, if the refresh cookie is current and the account's own", async () => {
    const { username, userId } = await service.newUser();
    const jarOf = async (id) =>
      jarWith(await service.admin('startSession', { userId: id, transport: 'cookie' }), COOKIES.refresh);
    const [live, spent, ended, others] = await Array.fromAsync([userId, userId, userId, 'other'], jarOf);
    await service.send('POST /auth/refresh', spent);
    await service.send('POST /auth/logout', ended);
    const brief = await service.admin('startSession', { userId, transport: 'cookie', expiresIn: 1 });
    const expired = jarWith(brief, COOKIES.refresh);
    const { refresh_token } = await service.admin('startSession', { userId });
    const bearer = { transport: 'cookie', cookies: [`${COOKIES.refresh}=${refresh_token}`] };
    service.advance(1);
    await useUpStrangers(username);
    for (const jar of [spent, ended, expired, bearer, others])
      expect(await statusOf(username, jar)).toBe(429);
    expect(await statusOf(username, live)).toBe(200);
  });
});
