import { createServer } from 'node:http';
import { json as readJson, text } from 'node:stream/consumers';
import { JWKS_PATH } from '../../../layers/core/contract/well-known.ts';
import { json, listen, replyWith, splitTarget } from '../../../tools/local/loopback.ts';
import { openSavedState } from '../../../tools/local/saved-state.ts';
import { S3 } from '../../../tools/local/stand-ins/s3.ts';
import { SecretsManager } from '../../../tools/local/stand-ins/secrets-manager.ts';
import { readTables } from '../../../tools/local/template/table.ts';
import { startTableServer } from './table-server.ts';

/** It stands for the key of the one-time codes, and for a provider's client secret. */
export const OTHER_SECRET = { id: 'other', value: 'a-secret' };

/**
 * The table, the key secret, the bucket and a place for documents. Unlike the local runner it checks no grant and
 * has no gateway, so that the time measured is the function's.
 */
export async function startBackend(template, cleanup, listener?) {
  const { table, tablePort } = await startTableServer(readTables(template)[0], cleanup, listener);

  const state = openSavedState();
  cleanup.defer(state.close);
  const secretArn = template.arnOf(template.all('AWS::SecretsManager::Secret')[0].id);
  const secrets = new SecretsManager([secretArn, OTHER_SECRET], state);
  const s3 = new S3();
  /** By path: each a value, or a function that gives one. */
  const documents = { [JWKS_PATH]: undefined };

  async function answer(request) {
    const operation = request.headers['x-amz-target']?.split('.')[1];
    if (operation === 'PutEvents') return json(200, { FailedEntryCount: 0 });
    if (operation) return secrets.call(operation, await readJson(request)).run();
    const ofS3 = request.headers['x-amz-content-sha256'] && s3.call(request, await text(request));
    if (ofS3) return ofS3.run();
    if (request.url.endsWith('/invocations')) return json(202, {});
    const document = documents[splitTarget(request).path];
    if (document === undefined) return json(404, {});
    return json(200, typeof document === 'function' ? await document() : document);
  }
  const web = await listen(createServer(replyWith(answer, console.error)));
  cleanup.defer(web.close);
  async function keys() {
    const { body } = await secrets.call('GetSecretValue', { SecretId: secretArn }).run();
    return JSON.parse(JSON.parse(body).SecretString).keys;
  }
  return { table, keys, tablePort, webPort: web.port, documents, secretArn };
}
