// The last release's functions and today's on one table, as during an upgrade and after a rollback.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { outcome } from '../support/email-steps.ts';
import { finalError } from '../support/in-process.ts';
import { withEmail } from '../support/mail.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { isAccountWrite } from '../support/service-fixture.ts';
import { codeAt, useSignInService } from '../support/sign-in-steps.ts';

const RELEASE = '8b5c77a';
const ALL = [
  'refresh',
  'logout',
  'account',
  'admin',
  'email',
  'mailer',
  'step-up',
  'totp',
  'passkeys',
  'providers',
  'login',
];

// A shallow clone does not have it.
describe.skipIf(spawnSync('git', ['cat-file', '-e', RELEASE]).status !== 0)('beside the last release', () => {
  const steps = useSignInService();
  const { service, as, member, newEmail, logIn, verify, tokenSentTo } = steps;
  let folder;
  beforeAll(() => {
    // Inside the project, so that it finds the dependencies.
    mkdirSync('.baton', { recursive: true });
    folder = mkdtempSync(resolve('.baton/release-'));
    const input = execFileSync('git', ['archive', RELEASE, 'functions', 'layers'], { maxBuffer: 1e8 });
    execFileSync('tar', ['-x', '-C', folder], { input });
  });
  afterAll(() => rmSync(folder, { recursive: true }));
  beforeEach(() => service.deploy());

  const old = (names = ALL) => service.useRelease(`${folder}/functions`, names);
  const today = () => service.deploy();
  const isOldAccountWrite = ({ operation, input }) =>
    operation === 'UpdateItem' && input.Key.sk.S === 'account';
  const setEmail = ({ userId }, email) => service.admin('setEmail', { userId, email, verified: true });

  test.each([
    ['an upgrade', old, today],
    ['a rollback', today, old],
  ])('every way in, and all that was begun, works after %s', async (_, before, after) => {
    await before();
    const [user, identity, email, forgetful] = [
      await member(),
      steps.newIdentity(),
      newEmail(),
      await member(),
    ];
    const { passkey } = await steps.addPasskey(user);
    await steps.link(user, identity);
    const { uri, recoveryCodes } = await steps.turnOnCodes(user);
    await as(user, 'DELETE sessions');
    const resetToken = await steps.resetToken(forgetful.email);
    await steps.changeEmail(user.access_token, email);
    const [link, mfaToken] = [await tokenSentTo(email), await steps.mfaTokenOf(user.email)];

    await after();
    const replies = [
      await steps.giveCode(mfaToken, codeAt(uri)),
      await steps.usePasskey(passkey),
      await steps.giveCode((await steps.useProvider(identity)).body.mfa_token, recoveryCodes[0]),
      await service.refresh(user.refresh_token),
      await verify(link),
      await steps.reset(resetToken),
      await logIn(forgetful.email, NEW_PASSWORD),
    ];
    expect(replies.map(outcome)).toEqual(['200', '200', '200', '200', '204', '204', '200']);
    expect((await setEmail(forgetful, email)).error).toBe('email_taken');
    expect((await setEmail(forgetful, user.email)).error).toBeUndefined();
    await service.admin('deleteUser', { userId: user.userId });
    expect(JSON.stringify(await service.items())).not.toContain(user.userId);
  });

  test('its link to a new address dies with an endEverySession that came after it, and not with an old one', async () => {
    await old();
    await service.admin('endEverySession');
    service.advance(3 * 86_400);
    const links = [];
    for (const email of [newEmail(), newEmail()]) {
      await steps.changeEmail((await member()).access_token, email);
      links.push(await tokenSentTo(email));
    }
    await today();
    expect(outcome(await verify(links[0]))).toBe('204');
    await service.admin('endEverySession');
    service.advance(86_399);
    expect(outcome(await verify(links[1]))).toBe('400 invalid_link');
  });

  test('an account that a code made logs in after a rollback, and a link that was cut off stays dead', async () => {
    await service.deploy(withEmail({ required: true, verifyByCode: true }));
    const [email, thiefs] = [newEmail(), newEmail()];
    const { body } = await steps.enterCode(await steps.answerTo(await steps.signUp(email), email));
    await today();
    await steps.changeEmail(body.access_token, thiefs);
    const link = await tokenSentTo(thiefs);
    await service.admin('endAllSessions', { userId: body.user_id });
    await old();
    expect([await logIn(email), await verify(link)].map(outcome)).toEqual(['200', '400 invalid_link']);
  });

  test.each([
    ["today's", ['passkeys'], ({ operation }) => operation === 'TransactWriteItems'],
    ['its', ['totp'], isOldAccountWrite],
  ])('neither undoes a write of the other that overtakes %s own', async (_, oldOnes, isWrite) => {
    const user = await member();
    await steps.turnOnCodes(user);
    await old(oldOnes);
    const overtake = (proceed) => steps.addPasskey(user).then(proceed);
    const { result, wasReached } = await service.atCall(1, isWrite, overtake, () => as(user, 'DELETE totp'));
    expect([wasReached, result.status]).toEqual([true, 204]);
    expect((await service.admin('findUser', { userId: user.userId })).user.methods).toMatchObject({
      totp: false,
      passkeys: 1,
    });
  });

  test("its ban stops a write of today's that is under way, and is announced once", async () => {
    const user = await member();
    await old(['admin']);
    const ban = (proceed) => service.admin('disableUser', { userId: user.userId }).then(proceed);
    const { result } = await service.atCall(1, isAccountWrite, ban, () => steps.addPasskey(user));
    expect(result.reply.status).toBe(503);
    const eventsOf = (event) => service.auditOf(event).filter(({ userId }) => userId === user.userId);
    expect([eventsOf('user_disabled'), eventsOf('email_verified')].map(({ length }) => length)).toEqual([
      1, 1,
    ]);
  });

  test('an address that it has claimed and not yet written goes to one account', async () => {
    const [first, second, email] = [await member(), await member(), newEmail()];
    await steps.changeEmail(first.access_token, email);
    const link = await tokenSentTo(email);
    await old(['email']);
    const overtake = (proceed) => setEmail(second, email).then(proceed);
    const { result } = await service.atCall(1, isOldAccountWrite, overtake, () => verify(link));
    expect(outcome(result)).toBe('400 invalid_link');
    const holders = (await service.items()).filter((item) => item.sk === 'account' && item.email === email);
    expect(holders).toMatchObject([{ userId: second.userId }]);
  });

  test('a name that it left claimed is free at once', async () => {
    const { userId } = await service.newUser();
    await old(['admin']);
    await service.atCall(1, isOldAccountWrite, finalError, () =>
      service.admin('setUsername', { userId, username: 'left' }),
    );
    await today();
    await service.admin('createUser', { username: 'left', password: PASSWORD });
    expect(outcome(await logIn('left'))).toBe('200');
  });

  test('a provider replaces no signup that it made or let in', async () => {
    const [made, letIn] = [newEmail(), newEmail()];
    await service.deploy(withEmail({ required: true }));
    await steps.signUp(letIn);
    await old(['login']);
    await steps.signUp(made);
    await today();
    await old(['login']);
    expect(outcome(await logIn(letIn))).toBe('200');
    for (const email of [made, letIn]) {
      expect(outcome(await steps.useProvider(steps.newIdentity({ email })))).toBe('409 email_taken');
    }
  });

  test('its sessions by a passkey end when any passkey of the account is removed, and no others', async () => {
    await old();
    const user = await member();
    const { passkey, id } = await steps.addPasskey(user);
    const sessions = [(await steps.usePasskey(passkey)).body, (await logIn(user.email)).body];
    await today();
    await as(user, 'DELETE passkeys/{id}', undefined, { id });
    expect(await Promise.all(sessions.map(({ refresh_token }) => service.fateOf(refresh_token)))).toEqual([
      'revoked',
      'ok',
    ]);
  });

  test('its sessions keep their own claims through updateClaims, which listSessions shows', async () => {
    await old();
    const { userId } = await service.newUser();
    await service.admin('setClaims', { userId, claims: { plan: 'free', team: 'red' } });
    const session = await service.admin('startSession', { userId, claims: { role: 'editor', team: 'blue' } });
    await today();
    await service.admin('updateClaims', { userId, set: { plan: 'gold' } });
    expect(await steps.renew(session)).toMatchObject({ plan: 'gold', role: 'editor', team: 'blue' });
    const { sessions } = await service.admin('listSessions', { userId });
    expect(sessions[0].claims).toEqual({ role: 'editor', team: 'blue' });
  });

  test.each([
    ['its own sweep', false],
    ["today's sweep", true],
  ])('its setClaims replaces the claims that a session was given, by %s', async (_, isInterrupted) => {
    const { userId, sessions } = await service.newUser(1);
    const [session] = sessions;
    for (const role of ['owner', 'admin']) {
      await service.admin('setSessionClaims', { userId, sessionId: session.session_id, claims: { role } });
    }
    await old();
    expect((await steps.renew(session)).role).toBe('admin');
    const isSweep = ({ operation }) => isInterrupted && operation === 'Query';
    await service.atCall(1, isSweep, finalError, () => service.admin('setClaims', { userId, claims: {} }));
    await today();
    await service.admin('updateClaims', { userId, set: { plan: 'gold' } });
    const { role, plan } = await steps.renew(session);
    expect([role, plan]).toEqual([undefined, 'gold']);
  });
});
