import { expect, test } from 'vitest';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService();

test('a refused refresh clears an access cookie that has landed after its refresh cookie was cleared', async () => {
  const { cookies: lines } = await service.newSession({ transport: 'cookie' });
  const cookies = lines.map((line) => line.split(';')[0]).filter((pair) => !pair.startsWith(COOKIES.refresh));
  const reply = await service.send('POST /auth/refresh', { cookies });
  expect(reply.status).toBe(401);
  expect(reply.cookies).toContainEqual(expect.stringMatching(`^${COOKIES.access}=; Max-Age=0`));
});
