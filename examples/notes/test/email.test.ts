import { readLink } from 'baton-auth/client/email';
import { startLocalApp } from 'baton-auth/testing';
import { afterAll, expect, test } from 'vitest';
import { LINK_PATH } from '../common/account.ts';

const app = await startLocalApp();
afterAll(() => app.stop());

const post = (path: string, body: object) =>
  fetch(app.url + path, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });

/** `app.mail()` waits for any message that is on its way. */
async function lastLinkTo(address: string): Promise<string> {
  const message = (await app.mail()).findLast(({ to }) => to === address);
  return message?.text.match(/^http\S+$/m)?.[0] ?? '';
}

test('a user verifies their address, and later resets a forgotten password', async () => {
  const username = 'alice@example.com';
  const [forgotten, chosen] = ['a password that slips the mind', 'one that is easier to recall'];
  await post('/auth/signup', { username, password: forgotten });

  const verifyLink = await lastLinkTo(username);
  expect(new URL(verifyLink).pathname).toBe(LINK_PATH);
  expect((await post('/auth/email/verify', { token: readLink(verifyLink)?.token })).status).toBe(204);

  await post('/auth/password/forgot', { username });
  const token = readLink(await lastLinkTo(username))?.token;
  expect((await post('/auth/password/reset', { token, new_password: chosen })).status).toBe(204);

  expect((await post('/auth/login', { username, password: forgotten })).status).toBe(401);
  expect((await post('/auth/login', { username, password: chosen })).status).toBe(200);
});
