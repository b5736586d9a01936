import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Baton, startBaton } from '../support/baton.ts';

let baton: Baton;
beforeAll(async () => {
  baton = await startBaton();
});
afterAll(() => baton?.stop());

async function statusWithNewToken(path) {
  const { access_token } = await baton.admin('startSession', { userId: 'ada' });
  return (await fetch(baton.url + path, { headers: { authorization: `Bearer ${access_token}` } })).status;
}

test('a cold authorizer of each mode reads one object under its own grant, and waits for no other function', async () => {
  for (const path of ['/api/me', '/api/recent/me', '/api/strict/me']) {
    expect(await statusWithNewToken(path)).toBe(200);
  }
  expect((await baton.calls()).s3).toEqual({ GetObject: 3 });
  expect(baton.invocations().jwks).toBe(0);
});

test('nor does it after a rotation, a day or an emergency revocation', async () => {
  for (const step of [baton.rotateKeys, () => baton.advance(86_400), () => baton.admin('revokeKeys')]) {
    await step();
    expect(await statusWithNewToken('/api/me')).toBe(200);
  }
  expect(baton.invocations().jwks).toBe(0);
  expect(baton.logs.join()).not.toMatch(/AccessDenied|key_copy_unusable/);
});

test('while S3 is down, authorizers use the JWKS route', async () => {
  await baton.faults({ service: 's3', mode: 'error', count: 100 });
  await baton.advance(600);
  expect(await statusWithNewToken('/api/me')).toBe(200);
  expect(baton.invocations().jwks).toBe(1);
  await baton.faults();
});

test.each(['jwks.json', 'openid-configuration'])('a page of any origin can read %s', async (name) => {
  const reply = await fetch(`${baton.url}/.well-known/${name}`, {
    headers: { origin: 'https://other.example' },
  });
  expect(reply.headers.get('access-control-allow-origin')).toBe('*');
  expect(await reply.json()).not.toHaveProperty('since');
});
