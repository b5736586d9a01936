import { describe, expect, test } from 'vitest';
import { newUserId } from '../../layers/core/accounts/identifiers.ts';
import { hashPassword } from '../../layers/core/accounts/password-hash.ts';
import { foldUsername } from '../../layers/core/contract/username.ts';
import { accountKey, nameKey, pairGuessesKey } from '../../layers/core/platform/table/item-keys.ts';
import { guessesLeft, logIn, newAddress, signUp } from '../support/guesses.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService({ guessLimits: { perUsername: 2 } });
const passwordHash = await hashPassword(PASSWORD);

const userIdAt = async (username, request) => (await logIn(service, username, request)).body.user_id;

/** An account as the first release stored it, filed under its unfolded name. */
async function releasedAccount(username) {
  const userId = newUserId();
  const account = { userId, username, passwordHash, claims: '{}', cv: 0, epoch: 0, createdAt: Date.now() };
  await service.putItems([
    { ...accountKey(userId), ...account, v: 1 },
    { ...nameKey(username), userId, v: 1 },
  ]);
  return userId;
}

test.each([
  ['alice', 'ali\u200bce'],
  ['bob\u00ad', '\u2060Bob\ufe0f \u3164'],
  ['zoë', 'zoe\u200d\u0308'],
  ['irem', 'İrem'],
  ['İpek', 'ipek'],
  ['ışık', 'IŞIK'],
  ['νικος.π', 'ΝΙΚΟΣ.Π'],
  ['οδυσσεασ', 'ΟΔΥΣΣΕΑΣ'],
  ['straße', 'STRASSE'],
])('%j typed as %j is the same account, until it is deleted', async (first, second) => {
  const userId = (await signUp(service, first)).body.user_id;
  expect([await userIdAt(first), await userIdAt(second)]).toEqual([userId, userId]);
  expect((await service.admin('findUser', { username: second })).user.userId).toBe(userId);
  expect((await signUp(service, second)).status).toBe(409);
  const create = () => service.admin('createUser', { username: second, password: PASSWORD });
  expect((await create()).error).toBe('username_taken');
  await service.admin('deleteUser', { userId });
  expect(await create()).toHaveProperty('user');
});

test('every character folds as its capital does, and for good, while accents stay apart', () => {
  const cased = Array.from({ length: 0x1f000 }, (_, code) => String.fromCodePoint(code)).filter((letter) =>
    /\p{Cased}/u.test(letter),
  );
  const strays = cased.filter((letter) => {
    const folded = foldUsername(letter);
    return foldUsername(letter.toUpperCase()) !== folded || foldUsername(folded) !== folded;
  });
  expect(strays).toEqual([]);
  expect(foldUsername('rené')).not.toBe(foldUsername('rene'));
});

test.each(['\u200b', '\u3164 \u2800'])('a new name of only %j is refused', async (username) => {
  const replies = [
    (await signUp(service, username)).body,
    await service.admin('createUser', { username, password: PASSWORD }),
  ];
  expect(replies.map((reply) => reply.error_description)).toEqual(
    Array(2).fill('username must have a visible character.'),
  );
});

test('signups that race with two spellings of a name make one account', async () => {
  const replies = await Promise.all(['weiß', 'WEISS', 'wei\u200bss'].map((name) => signUp(service, name)));
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
});

test('all spellings share one counter, with or without an account, and a new password clears it', async () => {
  const userId = (await signUp(service, 'Große')).body.user_id;
  for (const name of ['grosse', 'nobody']) {
    expect(await guessesLeft(service, name, (n) => ({ username: name + '\u200b'.repeat(n) }))).toBe(2);
  }
  await service.admin('setPassword', { userId, password: PASSWORD });
  expect(await userIdAt('GROSSE')).toBe(userId);
});

describe('accounts from the first release', () => {
  test('each log in by their own name, however alike, and deleting one leaves the others', async () => {
    const names = ['carol', 'carol\u200b', '\u200b', 'masse', 'maße', 'ilker', 'i\u0307lker'];
    const ids = await Promise.all(names.map(releasedAccount));
    expect(await Promise.all(names.map((name) => userIdAt(name)))).toEqual(ids);
    await service.admin('deleteUser', { userId: ids[1] });
    expect(await userIdAt('carol')).toBe(ids[0]);
  });

  test.each([
    ['dave\u200b', 'Dave\u200b'],
    ['fuß', 'fuß\u200b'],
    ['i\u0307nci', 'inci'],
    ['κωστας.π', 'ΚΩΣΤΑΣ.Π'],
    ['πετροσ', 'ΠΕΤΡΟΣ'],
  ])('%j is reached as %j, which nobody can sign up', async (stored, typed) => {
    const userId = await releasedAccount(stored);
    expect((await signUp(service, typed)).status).toBe(409);
    expect(await userIdAt(typed)).toBe(userId);
  });

  test("keep their name and their counters from a look-alike's owner", async () => {
    const userId = await releasedAccount('erin\u200b');
    const twin = (await signUp(service, 'erin')).body;
    expect(await userIdAt('erin\u200b')).toBe(userId);
    expect(await guessesLeft(service, 'erin\u200b')).toBe(2);
    const body = { current_password: PASSWORD, new_password: NEW_PASSWORD };
    expect((await service.send('POST /auth/password', { token: twin.access_token, body })).status).toBe(204);
    expect(await guessesLeft(service, 'erin\u200b', { device_token: twin.device_token })).toBe(0);
  });

  test('keep the addresses that they were known at', async () => {
    const [userId, ip] = [await releasedAccount('süß'), newAddress()];
    await service.putItem({ ...pairGuessesKey('süß', ip), knownUntil: Date.now() / 1000 + 60, v: 1 });
    expect(await guessesLeft(service, 'süß')).toBe(2);
    expect(await userIdAt('süß', { ip })).toBe(userId);
  });
});
