import { createHash } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { answerCloudFormation } from '../../layers/core/adapters/lambda/custom-resource.ts';
import { serve } from '../support/loopback.ts';

const pauses = vi.hoisted(() => []);
vi.mock('node:timers/promises', () => ({ setTimeout: async (ms) => pauses.push(ms) }));

const SECRET = 'opensesame';
const FOUND = { body: { SecretString: SECRET } };
const DENIED = { status: 400, body: { __type: 'AccessDeniedException' } };
const HASHED = { Status: 'SUCCESS', Data: { Sha256: createHash('sha256').update(SECRET).digest('hex') } };

/** What CloudFormation is told, while Secrets Manager gives these replies and then repeats the last. */
async function reportOf(RequestType, replies, handler = undefined) {
  let report;
  const aws = await serve(({ method }, body) => {
    if (method !== 'PUT') return replies.length > 1 ? replies.shift() : replies[0];
    report = JSON.parse(body);
    return {};
  });
  onTestFinished(aws.stop);
  pauses.length = 0;
  vi.resetModules();
  vi.stubEnv('AWS_ENDPOINT_URL', aws.url);
  handler ??= (await import('../../functions/proxy-secret/handler.ts')).handler;
  await handler({ RequestType, ResponseURL: aws.url, ResourceProperties: { SecretArn: 'proxy' } });
  return report;
}

test.each(['Create', 'Update'])('%s reports the hash and nothing else', async (type) => {
  expect(await reportOf(type, [FOUND])).toEqual(HASHED);
});

test('a delete passes though the secret is out of reach', async () => {
  expect(await reportOf('Delete', [DENIED])).toEqual({ Status: 'SUCCESS' });
});

test('a new role is waited for, for over a minute', async () => {
  expect(await reportOf('Create', [DENIED, DENIED, FOUND])).toEqual(HASHED);
  expect(await reportOf('Create', [DENIED])).toEqual({
    Status: 'FAILED',
    Reason: expect.stringContaining('AccessDeniedException'),
  });
  expect(pauses.reduce((sum, ms) => sum + ms)).toBeGreaterThan(60_000);
});

test.each([
  ['an empty secret', { body: {} }, 'Error: The proxy secret is empty.'],
  [
    'a damaged reply',
    { body: `{"a": ${SECRET}` },
    'Error: The proxy secret could not be read (SyntaxError).',
  ],
])('%s fails the deploy, and is not quoted', async (_name, reply, Reason) => {
  expect(await reportOf('Create', [reply])).toEqual({ Status: 'FAILED', Reason });
});

test("another custom resource's result is never reported", async () => {
  const handler = (event) => answerCloudFormation(event, async () => ({ privateKey: SECRET }));
  expect(await reportOf('Create', [], handler)).toEqual({ Status: 'SUCCESS' });
});
