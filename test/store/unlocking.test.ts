import { describe, expect, test } from 'vitest';
import { guessesLeft, logIn, newAddress, signUp, WRONG } from '../support/guesses.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const guessLimits = {
  perUsernameAndAddress: 2,
  perUsername: 3,
  perUsernameAndNetwork: 2,
  perNetwork: 3,
  signupsPerAddress: 1,
  signupsPerNetwork: 2,
};
const service = useService({ guessLimits });

/** Uses up the guesses of one address and those of all strangers. Gives that address. */
async function lockOut(username) {
  const ip = newAddress();
  expect([await guessesLeft(service, username, { ip }), await guessesLeft(service, username)]).toEqual([
    2, 1,
  ]);
  return ip;
}

describe("a name's counters are cleared, and then count again,", () => {
  test.each([
    ['setPassword', ({ userId }) => service.admin('setPassword', { userId, password: PASSWORD })],
    ['unlockUser with the id', ({ userId }) => service.admin('unlockUser', { userId })],
    ['unlockUser with the name', ({ username }) => service.admin('unlockUser', { username })],
    [
      'a change of password',
      ({ sessions: [{ access_token: token }] }) =>
        service.send('POST /auth/password', {
          token,
          body: { current_password: PASSWORD, new_password: NEW_PASSWORD },
        }),
    ],
  ])('by %s', async (_name, clear) => {
    const user = await service.newUser(1);
    const ip = await lockOut(user.username);
    await clear(user);
    expect(await guessesLeft(service, user.username, { ip })).toBe(2);
    expect(await guessesLeft(service, user.username)).toBe(1);
  });

  test('by the first password of a new account', async () => {
    const ip = await lockOut('newcomer');
    await signUp(service, 'newcomer');
    expect((await logIn(service, 'newcomer', { ip })).status).toBe(200);
  });
});

test('a signup that finds the name taken clears nothing', async () => {
  const { username } = await service.newUser();
  await lockOut(username);
  expect((await signUp(service, username)).status).toBe(409);
  expect(await guessesLeft(service, username)).toBe(0);
});

test('unlockUser is audited, and refuses a user who does not exist', async () => {
  const { userId } = await service.newUser();
  expect(await service.admin('unlockUser', { userId })).toEqual({});
  expect(service.auditOf('user_unlocked').at(-1)).toMatchObject({ userId });
  for (const input of [{ username: 'nobody' }, { userId: `btu_${'0'.repeat(32)}` }]) {
    expect((await service.admin('unlockUser', input)).error).toBe('user_not_found');
  }
});

test('attempts that no longer count are cleared away, so a counter stays small', async () => {
  const { username, userId } = await service.newUser();
  const ip = await lockOut(username);
  await service.admin('unlockUser', { userId });
  await logIn(service, username, { ip, password: WRONG });
  service.advance(3600);
  const before = new Set((await service.items()).flatMap(({ attempts = [] }) => [...attempts]));
  await logIn(service, username, { ip, password: WRONG });
  const touched = (await service.items()).filter(({ attempts = [] }) =>
    [...attempts].some((id) => !before.has(id)),
  );
  expect(touched.map(({ attempts }) => attempts.size)).toEqual([1, 1, 1]);
});

describe('an IPv6 /48', () => {
  const within = (network) => (n) => ({ ip: `2001:db8:${network}:${n + 1}00::1` });

  test("has a limit for each name and for all, which spares the owner's known address", async () => {
    const { username } = await service.newUser();
    const home = { ip: '2001:db8:a:ffff::1' };
    await logIn(service, username, home);
    expect(await guessesLeft(service, username, within('a'))).toBe(2);
    expect(await guessesLeft(service, 'another name', within('a'))).toBe(1);
    expect((await logIn(service, username, home)).status).toBe(200);
    expect((await logIn(service, username, within('b')(0))).status).toBe(200);
  });

  test('has a limit on signups, as each of its addresses has', async () => {
    const statuses = [];
    for (const n of [0, 0, 1, 2]) {
      statuses.push((await signUp(service, `joiner${statuses.length}`, within('c')(n))).status);
    }
    expect(statuses).toEqual([201, 429, 201, 429]);
  });
});
