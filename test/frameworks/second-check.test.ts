// A Next.js page verifies the cookie again, a moment after the proxy. Only in this process can that clock be moved.
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { createServerSessions } from '../../client/server.ts';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { newUser } from '../e2e/client-device.ts';
import { startBaton } from '../support/baton.ts';

const baton = await startBaton();
afterAll(baton.stop);

test('a cookie that outlives its token is refreshed before the allowance for clock skew runs out', async () => {
  const { userId } = await newUser(baton);
  const { cookies } = await baton.admin('startSession', { userId, transport: 'cookie' });
  const pairs = cookies.map((line) => line.split(';')[0]);
  const sessions = createServerSessions({ issuer: baton.url, audience: 'baton' });
  const visit = (jar) =>
    sessions.handle(new Request('https://app.example/', { headers: { cookie: jar.join('; ') } }), (session) =>
      Response.json(session ?? {}),
    );
  const { expiresAt } = await (await visit(pairs)).json();
  onTestFinished(() => vi.useRealTimers());

  vi.setSystemTime(expiresAt * 1000 - 1);
  expect((await visit(pairs)).status).toBe(200);
  vi.setSystemTime(expiresAt * 1000);
  expect((await visit(pairs)).status).toBe(307);
  const withNothingToRefresh = pairs.filter((pair) => pair.startsWith(COOKIES.access));
  expect(await (await visit(withNothingToRefresh)).json()).toMatchObject({ userId });
});
