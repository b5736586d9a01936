import { expect, test } from 'vitest';
import { outcome, useEmailService } from '../support/email-steps.ts';
import { guessesLeft, newAddress } from '../support/guesses.ts';
import { linkIn, withEmail } from '../support/mail.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';

const { service, newEmail, logIn, signUp, verify, reset, tokenSentTo, member, newcomer } = useEmailService(
  withEmail({ required: true }),
);

test('a signup gives no session until its address is verified', async () => {
  const email = newEmail();
  const reply = await service.send('POST /auth/signup', { body: { username: email, password: PASSWORD } });
  expect(reply).toMatchObject({ status: 202, body: { status: 'verification_required' }, cookies: [] });
  const { userId } = (await service.admin('findUser', { username: email })).user;
  expect(outcome(await logIn(email))).toBe('401 invalid_credentials');
  expect(await service.admin('startSession', { userId })).toMatchObject({ error: 'user_disabled' });
  await verify(await tokenSentTo(email));
  expect(outcome(await logIn(email))).toBe('200');
});

test('a username must be an address', async () => {
  expect(outcome(await signUp('plain'))).toBe('400 invalid_request');
});

test('neither the signup nor what follows it shows that an address was taken', async () => {
  const seen = [];
  for (const email of [newEmail(), (await member()).email, (await newcomer()).email]) {
    const [locked, ip] = [newAddress(), newAddress()];
    await guessesLeft(service, email, { ip: locked });
    service.pauses.length = 0;
    seen.push({
      signup: await signUp(email, NEW_PASSWORD),
      pauses: [...service.pauses],
      whileLocked: outcome(await service.login(email, { ip: locked, password: NEW_PASSWORD })),
      login: await service.login(email, { ip, password: NEW_PASSWORD }),
      guesses: await guessesLeft(service, email, { ip }),
    });
  }
  expect(seen).toEqual(Array(3).fill(seen[0]));
  expect(seen[0]).toMatchObject({ pauses: [400], whileLocked: '429 too_many_attempts', guesses: 9 });
});

test('the same person signing up again is sent the link again', async () => {
  const { email } = await newcomer();
  await signUp(email);
  expect([outcome(await verify(await tokenSentTo(email))), outcome(await logIn(email))]).toEqual([
    '204',
    '200',
  ]);
});

test("the owner who signs up second is sent a reset, so the first comer's password never works", async () => {
  const { email, verifyToken } = await newcomer();
  await signUp(email, NEW_PASSWORD);
  const [message] = await service.deliverMail();
  expect(linkIn(message).action).toBe('reset');
  expect([await verify(verifyToken), await logIn(email)].map(outcome)).toEqual([
    '400 invalid_link',
    '401 invalid_credentials',
  ]);
  await signUp(email);
  expect((await service.deliverMail()).map((again) => linkIn(again).action)).toEqual(['reset']);
  await reset(linkIn(message).token);
  expect(
    [await logIn(email), await logIn(email, NEW_PASSWORD), await verify(verifyToken)].map(outcome),
  ).toEqual(['401 invalid_credentials', '200', '400 invalid_link']);
});

test('verifying clears the logins that were tried too early', async () => {
  const { email, verifyToken } = await newcomer();
  const ip = newAddress();
  for (let n = 0; n < 10; n++) await service.login(email, { ip });
  await verify(verifyToken);
  expect((await service.login(email, { ip })).status).toBe(200);
});

test('accounts that did not sign up under this setting go on logging in', async () => {
  const username = newEmail();
  await service.admin('createUser', { username, password: PASSWORD });
  expect((await logIn(username)).status).toBe(200);
});

test('an export and an import let no unverified signup in', async () => {
  const { email } = await newcomer();
  const user = (await service.exportPage()).users.find(({ username }) => username === email);
  await service.admin('deleteUser', { userId: user.userId });
  expect((await service.admin('importUsers', { users: [user] })).results).toMatchObject([
    { status: 'imported' },
  ]);
  expect((await logIn(email)).status).toBe(401);
});
