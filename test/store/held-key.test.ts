import { expect, test } from 'vitest';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { useService } from '../support/service-fixture.ts';

const KEY = 'the-key-of-an-app-that-is-alone';
const service = useService();

const pairsOf = ({ cookies }) => cookies.map((line) => line.split(';')[0]);
const keysOf = (reply) => pairsOf(reply).filter((pair) => pair.includes('-key-'));
const refresh = (cookies, key) =>
  service.send('POST /auth/refresh', { cookies, headers: key && { 'idempotency-key': key } });
const rotatedCookies = async () =>
  pairsOf(await refresh(pairsOf(await service.newSession({ transport: 'cookie' }))));

test('a reply near the end of a hold keeps the key of its header for a twin that rotates unheard', async () => {
  const cookies = await rotatedCookies();
  service.advance(29);
  const held = await refresh(cookies, KEY);
  service.advance(1);
  await refresh(cookies, KEY);
  service.advance(60);
  expect((await refresh([...cookies, ...keysOf(held)], 'the-next-key-of-that-app')).status).toBe(200);
});

test('it sets no key early in the hold, nor through a proxy that would never bring the key back', async () => {
  const cookies = await rotatedCookies();
  service.advance(10);
  expect(keysOf(await refresh(cookies, KEY))).toEqual([]);
  service.advance(19);
  const withNoLabel = cookies.filter((pair) => !pair.startsWith(COOKIES.label));
  expect(keysOf(await refresh(withNoLabel, KEY))).toEqual([]);
});

test('it sets no key that a cookie could not hold', async () => {
  const cookies = await rotatedCookies();
  service.advance(29);
  const reply = await refresh(cookies, 'a key; with spaces=and more');
  expect([reply.status, keysOf(reply)]).toEqual([200, []]);
});
