import { SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { deleteCopy, readCopy, replaceCopy } from '../../layers/core/tokens/keys/copy/copy-object.ts';
import { serve } from '../support/loopback.ts';

const credentials = { accessKeyId: 'local', secretAccessKey: 'a/b+c', sessionToken: 'd/e+f==' };
const COPY = { keys: [{ kid: 'a' }], since: 1, checkedAt: 2 };

afterEach(() => vi.unstubAllEnvs());

/** What AWS's own signer makes of a request as it arrived. */
async function authorizationFor({ method, url: path, headers }, body) {
  const signer = await new SecretsManagerClient({ region: 'eu-west-1', credentials }).config.signer();
  const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(';');
  // The signer works these two out for itself.
  const given = names.filter((name) => !['x-amz-content-sha256', 'x-amz-security-token'].includes(name));
  const signingDate = new Date(headers['x-amz-date'].replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'));
  const request = {
    method,
    path,
    body,
    headers: Object.fromEntries(given.map((name) => [name, headers[name]])),
  };
  return (await signer.sign(request, { signingService: 's3', signingDate })).headers.authorization;
}

test.each([
  ['a read', 200, (location) => readCopy(location)],
  ['a first write', 200, (location) => replaceCopy(location, undefined, COPY)],
  ['a later write', 200, (location) => replaceCopy(location, '"etag"', COPY)],
  ['a delete', 204, (location) => deleteCopy(location)],
])("%s is signed as the AWS SDK would sign it, and names the bucket's owner", async (_what, status, send) => {
  vi.stubEnv('AWS_REGION', 'eu-west-1');
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', credentials.secretAccessKey);
  vi.stubEnv('AWS_SESSION_TOKEN', credentials.sessionToken);
  const arrived = [];
  const s3 = await serve((request, body) => arrived.push([request, body]) && { status, body: '' });
  onTestFinished(s3.stop);
  await send({ url: `${s3.url}/public-keys.json`, owner: '111111111111' });

  const [[request, body]] = arrived;
  expect(request.headers.authorization).toBe(await authorizationFor(request, body));
  expect(request.headers.authorization).toContain('x-amz-expected-bucket-owner');
  expect(request.headers['x-amz-expected-bucket-owner']).toBe('111111111111');
});
