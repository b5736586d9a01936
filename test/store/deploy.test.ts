import { createServer } from 'node:http';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { RUNTIME_CHECK_RESOURCE } from '../../layers/core/contract/rotation-request.ts';
import { listen } from '../../tools/local/loopback.ts';
import { s3Error } from '../../tools/local/stand-ins/s3.ts';
import { awsError } from '../../tools/local/stand-ins/service.ts';
import { tellsCloudFormation } from '../support/cloudformation.ts';
import { finalError, loadHandler } from '../support/in-process.ts';
import { isWrite, useService } from '../support/service-fixture.ts';

const service = useService();

const runtime = vi.hoisted(() => ({ argon2: undefined }));
vi.mock('node:crypto', async (importOriginal) => {
  const crypto = await importOriginal();
  return {
    ...crypto,
    get argon2() {
      return runtime.argon2 ? runtime.argon2() : crypto.argon2;
    },
  };
});
afterEach(() => Object.assign(runtime, { argon2: undefined }) && undefined);

const denied = () => awsError('AccessDeniedException', 'The role is not known yet.');

test('the first deploy makes a key that signs at once, and no later one touches the secret', async () => {
  service.secret.clear();
  expect((await tellsCloudFormation(service.rotateKeys, 'Create')).Status).toBe('SUCCESS');
  expect((await service.admin('listKeys')).keys).toEqual([expect.objectContaining({ status: 'signing' })]);

  const before = structuredClone(service.secret);
  await service.deploy({ signingAlgorithm: 'EdDSA' });
  for (const type of ['Update', 'Create', 'Delete']) {
    expect((await tellsCloudFormation(service.rotateKeys, type)).Status).toBe('SUCCESS');
  }
  expect(service.secret).toEqual(before);
});

test('a deploy fails, with the cause, if the first key cannot be made', async () => {
  service.intercept(finalError);
  expect(await tellsCloudFormation(service.rotateKeys, 'Create')).toMatchObject({
    Status: 'FAILED',
    Reason: expect.stringContaining('The key secret could not be read'),
  });
});

test.each([1, 2, 3])(
  'call %i for the first key is denied once while IAM spreads, and is tried again',
  async (n) => {
    service.secret.clear();
    const create = () => tellsCloudFormation(service.rotateKeys, 'Create');
    const { result, wasReached } = await service.atCall(n, () => true, denied, create);
    expect([wasReached, result.Status]).toEqual([true, 'SUCCESS']);
    expect((await service.admin('listKeys')).keys).toHaveLength(1);
  },
);

test("a denial that lasts fails the deploy after over a minute, within the function's time", async () => {
  service.secret.clear();
  service.pauses.length = 0;
  service.intercept((call, proceed) => (isWrite(call) ? denied() : proceed()));
  expect((await tellsCloudFormation(service.rotateKeys, 'Create')).Reason).toContain('AccessDeniedException');
  expect(service.pauses.reduce((sum, ms) => sum + ms)).toBe(75_000);
  service.intercept();
  await service.rotateKeys();
});

test('the deploy publishes the keys though S3 denies it at first, and a removal empties the bucket', async () => {
  let denials = 4;
  service.intercept((call, proceed) =>
    call.service === 's3' && denials-- > 0 ? s3Error('AccessDenied', 'Not yet.', 403) : proceed(),
  );
  expect((await tellsCloudFormation(service.publishKeys, 'Create')).Status).toBe('SUCCESS');
  expect(service.bucket.size).toBe(1);
  expect((await tellsCloudFormation(service.publishKeys, 'Delete')).Status).toBe('SUCCESS');
  expect(service.bucket.size).toBe(0);
});

test('a deploy succeeds though S3 never takes the keys, and the renewal then fails for the alarm to see', async () => {
  const refusal = s3Error('SignatureDoesNotMatch', 'x-amz-security-token:SESSION-TOKEN', 403);
  service.intercept((call, proceed) => (call.service === 's3' ? refusal : proceed()));
  expect((await tellsCloudFormation(service.publishKeys, 'Create')).Status).toBe('SUCCESS');
  await expect(service.publishKeys()).rejects.toThrow(/could not be copied to S3.*SignatureDoesNotMatch/);
  expect(service.logs.join()).not.toContain('SESSION-TOKEN');
});

test.each([
  ['fails twice', 2, s3Error('SlowDown', '', 503), 'SUCCESS', 0],
  ['stays down', 99, s3Error('InternalError', '', 500), 'FAILED', 1],
  ['is forbidden', 99, s3Error('AccessDenied', '', 403), 'SUCCESS', 1],
])('a removal for which S3 %s', async (_what, failures, reply, status, objectsLeft) => {
  await service.publishKeys();
  let left = failures;
  service.intercept((_call, proceed) => (left-- > 0 ? reply : proceed()));
  const { Status } = await tellsCloudFormation(service.publishKeys, 'Delete');
  expect([Status, service.bucket.size]).toEqual([status, objectsLeft]);
});

test('a renewal that Lambda retries after the next was due does not refill the bucket', async () => {
  service.bucket.clear();
  await service.publishKeys({ time: new Date(Date.now() - 120_001).toISOString() });
  expect(service.bucket.size).toBe(0);
  await service.publishKeys({ time: new Date(Date.now() - 120_000).toISOString() });
  expect(service.bucket.size).toBe(1);
});

const checkRuntime = (type) => tellsCloudFormation(service.rotateKeys, type, {}, RUNTIME_CHECK_RESOURCE);

test('the runtime check passes on a runtime with Argon2, and calls nothing', async () => {
  const before = service.calls.length;
  expect((await checkRuntime('Create')).Status).toBe('SUCCESS');
  expect(service.calls).toHaveLength(before);
});

test.each([
  ['has no Argon2', undefined],
  ['has an OpenSSL without it', (_name, _input, done) => done(new Error('Argon2 algorithm not supported'))],
  ['gives a wrong hash', (_name, _input, done) => done(null, Buffer.alloc(32))],
])('a deploy fails in plain words on a runtime that %s, and can still be undone', async (_what, argon2) => {
  runtime.argon2 = () => argon2;
  for (const type of ['Create', 'Update']) {
    expect(await checkRuntime(type)).toMatchObject({
      Status: 'FAILED',
      Reason: expect.stringMatching(/Lambda runtime \(Node .*can't hash a password.*nobody could log in/),
    });
  }
  expect((await checkRuntime('Delete')).Status).toBe('SUCCESS');
});

test.each([
  [
    'succeeds once discovery and the keys answer',
    1,
    'SUCCESS',
    ['/.well-known/openid-configuration', '/keys'],
  ],
  ['fails after two minutes', 120, 'FAILED', []],
])('the wait for a native JWT authorizer %s', async (_name, outageSeconds, status, served) => {
  const paths = [];
  let isUp = false;
  const issuer = await listen(
    createServer((request, response) => {
      if (isUp) paths.push(request.url);
      else service.advance(outageSeconds);
      response
        .writeHead(isUp ? 200 : 404)
        .end(JSON.stringify({ jwks_uri: `http://${request.headers.host}/keys` }));
      isUp = true;
    }),
  );
  onTestFinished(issuer.close);
  const handler = await loadHandler('await-discovery/handler', {});
  const report = await tellsCloudFormation(handler, 'Create', { Issuer: `http://127.0.0.1:${issuer.port}` });
  expect([report.Status, paths]).toEqual([status, served]);
});
