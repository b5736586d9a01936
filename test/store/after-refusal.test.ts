import { beforeEach, expect, test } from 'vitest';
import { headerOf } from '../support/events.ts';
import { finalError } from '../support/in-process.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService();

const refresh = (refresh_token, after_refusal?) =>
  service.send('POST /auth/refresh', { body: { refresh_token, after_refusal } });
const kidOf = ({ access_token }) => headerOf(access_token).kid;

async function servicesCalledBy(work) {
  const before = service.calls.length;
  await work();
  return service.calls.slice(before).map((call) => call.service);
}

/** As another instance would, so that the one under test does not hear of it. */
function revokeElsewhere() {
  const [{ versions, labels }] = service.secret.values();
  const list = JSON.parse(versions[labels.AWSCURRENT]);
  const key = { ...list.keys[0], kid: crypto.randomUUID(), signsFrom: Date.now(), emergency: true };
  versions[labels.AWSCURRENT] = JSON.stringify({ ...list, keys: [key] });
  return key.kid;
}

let session;
beforeEach(async () => {
  service.advance(60);
  // So that the refresh function has just read the keys.
  session = (await refresh((await service.newSession()).refresh_token)).body;
});

test('only a refresh after a refusal reads the secret, and so signs with the newest key', async () => {
  const kid = revokeElsewhere();
  let reply;
  const next = (isAfterRefusal) => async () => {
    reply = (await refresh((reply ?? session).refresh_token, isAfterRefusal)).body;
  };
  expect(await servicesCalledBy(next(undefined))).toEqual(['dynamodb']);
  expect([kidOf(reply), reply.retry_for]).toEqual([kidOf(session), undefined]);
  expect(await servicesCalledBy(next(true))).toEqual(['dynamodb', 'secretsmanager']);
  expect([kidOf(reply), reply.retry_for]).toEqual([kid, 20]);
  await next(false)();
  expect([kidOf(reply), reply.retry_for]).toEqual([kid, undefined]);
});

test('retry_for counts down to 20 s after the revocation', async () => {
  revokeElsewhere();
  service.advance(19.999);
  const { body } = await refresh(session.refresh_token, true);
  expect(body.retry_for).toBe(1);
  service.advance(0.001);
  expect((await refresh(body.refresh_token, true)).body).not.toHaveProperty('retry_for');
});

test('a scheduled key that has just begun to sign brings no retry_for', async () => {
  await service.rotateKeys();
  service.advance(3 * 3600);
  const { body } = await refresh(session.refresh_token, true);
  expect(kidOf(body)).not.toBe(kidOf(session));
  expect(body).not.toHaveProperty('retry_for');
});

test('a token that is refused causes no read of the secret', async () => {
  await service.admin('endAllSessions', { userId: session.user_id });
  for (const token of [session.refresh_token, 'btr1_nonsense']) {
    const called = await servicesCalledBy(async () => expect((await refresh(token, true)).status).toBe(401));
    expect(called).not.toContain('secretsmanager');
  }
});

test.each([
  ['fails', finalError],
  ['hangs', () => new Promise(() => {})],
])('if the read %s, the reply is signed with the key that was held', async (_, trouble) => {
  service.intercept((call, proceed) => (call.service === 'secretsmanager' ? trouble() : proceed()));
  const { status, body } = await refresh(session.refresh_token, true);
  expect([status, kidOf(body), body.retry_for]).toEqual([200, kidOf(session), 2]);
  expect(await service.fateOf(body.refresh_token)).toBe('ok');
});

test('after a failed read, the refresh that follows retry_for finds the new key', async () => {
  const kid = revokeElsewhere();
  service.intercept((call, proceed) => (call.service === 'secretsmanager' ? finalError() : proceed()));
  const first = (await refresh(session.refresh_token, true)).body;
  service.intercept();
  const atOnce = (await refresh(first.refresh_token, true)).body;
  expect([kidOf(atOnce), atOnce.retry_for]).toEqual([kidOf(session), 2]);
  service.advance(atOnce.retry_for);
  const later = (await refresh(atOnce.refresh_token, true)).body;
  expect([kidOf(later), later.retry_for]).toEqual([kid, 18]);
});

test('after_refusal must be true or false', async () => {
  expect((await refresh(session.refresh_token, 'yes')).body.error).toBe('invalid_request');
});
