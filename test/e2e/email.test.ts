import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { createEmailClient } from '../../client/email/index.ts';
import { startBaton } from '../support/baton.ts';
import { createCaller, outcomeOf } from '../support/caller.ts';
import { EMAIL, linkIn, urlIn } from '../support/mail.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { createDevice, PAST_GRACE } from './client-device.ts';

function clientsOf(baton, transport) {
  const auth = createDevice(baton, transport).open();
  return { auth, email: createEmailClient({ baseUrl: baton.url, session: auth }) };
}

describe('through SES', () => {
  let baton;
  let app;
  beforeAll(async () => {
    baton = await startBaton({ email: EMAIL });
    app = createCaller(baton);
  });
  afterEach(() => baton.faults());
  afterAll(() => baton.stop());

  const lastLink = async (to) => linkIn((await baton.mail(to)).findLast(urlIn));
  const forgot = (username) => app.call('POST /auth/password/forgot', { body: { username } });

  test.each(['cookie', 'bearer'])(
    'a %s client verifies, moves and resets, and is then signed out',
    async (transport) => {
      const { auth, email } = clientsOf(baton, transport);
      const [first, second] = [`${transport}@example.com`, `${transport}@example.org`];
      await expect(email.getEmail()).rejects.toMatchObject({ code: 'signed_out' });
      await auth.signup({ username: first, password: PASSWORD });
      await email.verifyEmail(await lastLink(first));
      await expect(email.changeEmail({ email: second, currentPassword: 'wrong' })).rejects.toMatchObject({
        code: 'invalid_credentials',
      });
      await email.changeEmail({ email: second, currentPassword: PASSWORD });
      expect(await email.getEmail()).toEqual({ email: first, verified: true, pending_email: second });
      await email.verifyEmail(await lastLink(second));

      await email.forgotPassword({ username: second });
      const reset = { token: (await lastLink(second)).token, newPassword: NEW_PASSWORD };
      await email.resetPassword(reset);
      expect(auth.getState()).toMatchObject({ status: 'signed-out', reason: 'revoked' });
      await expect(email.resetPassword(reset)).rejects.toMatchObject({ code: 'invalid_link', status: 400 });
      await auth.login({ username: second, password: NEW_PASSWORD });
      await auth.changePassword({ currentPassword: NEW_PASSWORD, newPassword: PASSWORD });
      expect(
        (await baton.mail(second)).filter(({ subject }) => /password .* changed/.test(subject)),
      ).toHaveLength(2);
    },
  );

  test('the runner keeps each message and prints its link, and no function logs one', async () => {
    await app.signup('kept@example.com', 'bearer');
    const [message] = await baton.mail('kept@example.com');
    expect(Object.keys(message)).toEqual(['to', 'subject', 'text', 'html']);
    expect(baton.logs.filter((line) => line.includes(linkIn(message).token))).toEqual([
      `  mail to kept@example.com: ${message.subject} ${urlIn(message)}`,
    ]);
    const verified = await app.call('POST /auth/email/verify', { body: linkIn(message) });
    expect([outcomeOf(verified), baton.logs.filter((line) => line.includes('AccessDenied'))]).toEqual([
      '204',
      [],
    ]);
  });

  test('a failure of SES shows in no reply, and the message is sent at the next try', async () => {
    await baton.admin('createUser', { username: 'late@example.com', password: PASSWORD });
    await baton.faults({ service: 'ses', mode: 'error', count: 3 });
    expect([(await forgot('late@example.com')).status, await baton.mail('late@example.com')]).toEqual([
      202,
      [],
    ]);
    expect(baton.logs.join()).toMatch(/mail_failed.*SES did not take/);
    await baton.advance(60);
    expect(await lastLink('late@example.com')).toMatchObject({ action: 'reset' });
  });

  test('a message is dropped after three runs', async () => {
    await baton.admin('createUser', { username: 'lost@example.com', password: PASSWORD });
    await baton.faults({ service: 'ses', mode: 'error', count: 9 });
    await forgot('lost@example.com');
    for (const seconds of [60, 120, 600]) await baton.mail().then(() => baton.advance(seconds));
    expect(await baton.mail('lost@example.com')).toEqual([]);
    expect(baton.logs.filter((line) => line.includes('Dropped an event'))).toHaveLength(1);
  });

  // Last, since it leaves the mailer waiting.
  test('while SES hangs, a signup, a forgot and a stolen refresh are all answered', async () => {
    await baton.faults({ service: 'ses', mode: 'hang', count: 100 });
    const { refresh_token } = (await app.signup('robbed@example.com', 'bearer')).body;
    await app.refresh(refresh_token);
    await baton.advance(PAST_GRACE);
    const replies = [await app.refresh(refresh_token), await forgot('robbed@example.com')];
    expect(replies.map(outcomeOf)).toEqual(['401 token_reuse', '202']);
    expect(baton.logs.filter((line) => /mail to robbed/.test(line))).toEqual([]);
  });
});

test('with a sender, a hook and required, an invited user signs up, verifies and logs in', async ({
  onTestFinished,
}) => {
  const folder = mkdtempSync(join(tmpdir(), 'baton-outbox-'));
  const outbox = join(folder, 'outbox');
  vi.stubEnv('TEST_OUTBOX', outbox);
  const own = 'test/e2e/own-functions.mjs';
  const baton = await startBaton({
    signInHook: own,
    email: { appUrl: EMAIL.appUrl, required: true, sender: own },
  });
  onTestFinished(() => baton.stop().then(() => rmSync(folder, { recursive: true })));

  const { auth, email } = clientsOf(baton, 'cookie');
  const credentials = { username: 'ann@example.com', password: PASSWORD };
  await expect(auth.signup(credentials)).rejects.toMatchObject({
    code: 'sign_in_refused',
    message: 'You need an invitation.',
  });
  await auth.signup({ ...credentials, context: { invitation: 'good' } });
  expect([(await auth.restore()).status, await baton.mail()]).toEqual(['signed-out', []]);
  await expect(auth.login(credentials)).rejects.toMatchObject({ code: 'invalid_credentials' });

  const message = JSON.parse(readFileSync(outbox, 'utf8'));
  await email.verifyEmail(linkIn(message));
  await auth.login(credentials);
  expect(await auth.getSession()).toMatchObject({ user_id: message.userId, claims: { team: 'blue' } });

  const { refresh_token, access_token } = await baton.admin('startSession', { userId: message.userId });
  await baton.admin('endEverySession');
  await baton.advance(60);
  const app = createCaller(baton);
  const calls = ['strict', 'recent'].map((mode) => app.call(`GET /api/${mode}/me`, { token: access_token }));
  expect((await Promise.all([app.refresh(refresh_token), ...calls])).map(outcomeOf)).toEqual([
    '401 revoked',
    '401',
    '401',
  ]);
});
