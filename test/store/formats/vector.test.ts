import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useService } from '../../support/service-fixture.ts';

const service = useService();

const page = readFileSync('docs/internals/formats.md', 'utf8');
const documented = (name) => page.match(new RegExp(`^\\| ${name} \\| \`([\\w-]+)\` \\|$`, 'm'))[1];

test("the manual's test vector is what the service computes", async () => {
  await service.newSession({ userId: documented('User id') });
  const session = (await service.items()).find(({ pk }) => pk === `user#${documented('User hash')}`);
  await service.putItem({
    ...session,
    sk: `session#${documented('Session id')}`,
    parentHash: documented('Secret hash'),
    nonce: documented('Nonce'),
    retryKeyHash: documented('Retry key hash'),
    rotatedAt: Date.now() - 60_000,
  });
  const { body } = await service.refresh(documented('Token'), documented('Retry key'));
  expect(body.refresh_token).toBe(documented('Successor'));
});
