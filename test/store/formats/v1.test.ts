import { readFileSync } from 'node:fs';
import { beforeAll, expect, test, vi } from 'vitest';
import { headerOf, payloadOf } from '../../support/events.ts';
import { useRealHash } from '../../support/hashing.ts';
import { useService } from '../../support/service-fixture.ts';

useRealHash();

const stored = JSON.parse(readFileSync(new URL('v1.json', import.meta.url), 'utf8'));
const { userId, sessionId, tokens } = stored;
const service = useService();

async function restore() {
  vi.setSystemTime(stored.now);
  await service.putItems(
    stored.items.map((item) => ({ ...item, ...(item.attempts && { attempts: new Set(item.attempts) }) })),
  );
  for (const { versions, labels } of service.secret.values()) {
    versions[labels.AWSCURRENT] = JSON.stringify(stored.keyList);
  }
  await service.deploy();
}
beforeAll(restore);

test('access tokens pass in every mode, and that of an ended session only where it may', async () => {
  const statuses = (token) =>
    Promise.all(['stateless', 'recent', 'strict'].map((mode) => service.authorize(mode, token)));
  expect(await statuses(tokens.accessRs256)).toEqual([200, 200, 200]);
  expect(await statuses(tokens.accessEs256)).toEqual([200, 200, 200]);
  expect(await statuses(tokens.endedAccess)).toEqual([200, 401, 401]);
});

test('the device and its data are whole', async () => {
  expect((await service.admin('listSessions', { userId })).sessions).toMatchObject([
    {
      sessionId,
      deviceName: 'Phone',
      userAgent: 'Example/1.0',
      ip: '192.0.2.1',
      createdAt: '2027-01-01T00:00:00.000Z',
    },
  ]);
  expect(await service.admin('getSessionData', { userId, sessionId })).toEqual({ data: { cart: ['book'] } });
});

test('a password, claims, a ban and counted guesses all hold', async () => {
  const { body } = await service.login('Zoë');
  expect(payloadOf(body.access_token)).toMatchObject({ sub: userId, role: 'editor', teams: [1, 2] });
  const outside = await service.admin('startSession', { userId: 'crm:7' });
  expect(payloadOf(outside.access_token)).toMatchObject({ tier: 'gold', cv: 1 });
  expect((await service.login('banned')).status).toBe(401);
  expect((await service.login('guessed')).status).toBe(429);
});

test('each refresh token earns what it did when it was stored', async () => {
  expect((await service.refresh(tokens.parent, tokens.retryKey)).body.refresh_token).toBe(tokens.current);
  expect(await service.fateOf(tokens.current)).toBe('ok');
  expect(await service.fateOf(tokens.grandparent)).toBe('token_reuse');
  expect(await service.fateOf(tokens.endedRefresh)).toBe('revoked');
  expect((await service.send('POST /auth/refresh', { cookies: [tokens.cookie] })).body.user_id).toBe('crm:7');
});

test('the key that was waiting signs when its time comes', async () => {
  service.advance(3 * 3600);
  const { access_token } = await service.newSession();
  expect(headerOf(access_token)).toMatchObject({ alg: 'EdDSA', kid: stored.keyList.keys[2].kid });
  expect(await service.authorize('stateless', access_token)).toBe(200);
});

test('an item from a later release is an outage, and is left as it is', async () => {
  await restore();
  const later = { ...stored.items.find(({ sk }) => sk === `session#${sessionId}`), v: 2 };
  await service.putItem(later);
  expect(await service.fateOf(tokens.current)).toBe('temporarily_unavailable');
  expect(await service.items()).toContainEqual(later);
});
