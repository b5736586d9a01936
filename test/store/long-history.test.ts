import { expect, test } from 'vitest';
import { useService } from '../support/service-fixture.ts';

const service = useService();

test('login and listing read as much with 10,000 ended sessions as with 10', async () => {
  async function costWith(endedCount) {
    const { username, sessions } = await service.newUser(2);
    await service.send('POST /auth/logout', { body: { refresh_token: sessions[1].refresh_token } });
    const tombstone = (await service.items()).find(({ sk }) => sk.endsWith(sessions[1].session_id));
    await service.putItems(
      Array.from({ length: endedCount - 1 }, (_, n) => ({ ...tombstone, sk: `session#${n}` })),
    );
    // So that both runs find the same caches cold.
    service.advance(60);
    const cost = [];
    service.intercept(async (call, proceed) => {
      const reply = await proceed();
      if (call.service === 'dynamodb')
        cost.push(`${call.operation} ${JSON.parse(reply.body).ScannedCount ?? 1}`);
      return reply;
    });
    const token = (await service.login(username)).body.access_token;
    expect((await service.send('GET /auth/sessions', { token })).body.sessions).toHaveLength(2);
    service.intercept();
    return cost.sort();
  }
  const withTen = await costWith(10);
  expect(await costWith(10_000)).toEqual(withTen);
}, 300_000);
