import assert from 'node:assert/strict';
import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { KEY_COPY_OBJECT } from '../../../layers/core/contract/key-copy.ts';
import { SETTINGS_VARIABLE } from '../../../layers/core/contract/settings.ts';
import { JWKS_PATH } from '../../../layers/core/contract/well-known.ts';
import { localConfig } from '../../../tools/local/config.ts';
import { environmentOf } from '../../../tools/local/host/environment.ts';
import { httpApisIn } from '../../../tools/local/template/api.ts';
import { readFunctions } from '../../../tools/local/template/functions.ts';
import { ACCOUNT } from '../../../tools/local/template/names.ts';
import { ResolvedTemplate } from '../../../tools/local/template/resolve.ts';
import { assemblyFor } from '../../support/assembly.ts';
import { httpEvent } from '../../support/events.ts';
import { PASSWORD } from '../../support/password.ts';
import { startBackend } from './backend.ts';
import { bundlePeer, stageFunction } from './bundles.ts';
import { startInstance } from './instance.ts';
import { createCertificate, startProxy } from './proxy.ts';
import { bodyOf, CLAIMS, USER_AGENT } from './requests.ts';

/** Only a name in tokens, as long as a real one. Keys come from the rig's own address. */
const ISSUER = 'https://a1b2c3d4e5.execute-api.us-east-1.example.test';

const settingsOf = (spec) => JSON.parse(spec.environment[SETTINGS_VARIABLE] ?? '{}');

async function assemble(cleanup, tls, props, overrides, listener) {
  const folder = cleanup.use(mkdtempDisposableSync(join(tmpdir(), 'baton-bench-'))).path;
  const assembly = await assemblyFor(localConfig(props, '.').settings);
  const [api] = httpApisIn(new ResolvedTemplate(assembly.template));
  const template = new ResolvedTemplate(assembly.template, { apis: { [api.id]: ISSUER }, aws: ISSUER });
  const backend = await startBackend(template, cleanup, listener);
  const certificate = tls ? createCertificate(folder) : undefined;
  const tableProxy = cleanup.use(await startProxy(backend.tablePort, certificate));
  const web = cleanup.use(await startProxy(backend.webPort, certificate));

  // The two uses of the bundle `authorizer-table` go by their modes: `recent` and `strict`.
  const specs = Object.fromEntries(
    readFunctions(template, assembly).map((spec) => [settingsOf(spec).revocation ?? spec.name, spec]),
  );
  const keyCopy = { url: `${web.url}/bucket/${KEY_COPY_OBJECT}`, owner: ACCOUNT };
  const settings = { apiUrl: web.url, jwksUrl: web.url + JWKS_PATH, keyCopy, ...overrides };
  const environment = (spec, changes = {}) => ({
    ...environmentOf(spec, web.url, 'LOCAL'),
    AWS_ENDPOINT_URL_DYNAMODB: tableProxy.url,
    NODE_EXTRA_CA_CERTS: certificate?.file,
    [SETTINGS_VARIABLE]: JSON.stringify({ ...settingsOf(spec), ...settings, ...changes }),
  });
  const peers = {};

  const rig = {
    ...backend,
    specs,
    tableProxy,
    url: web.url,
    fileOf: (name) => stageFunction(specs[name]?.name ?? name, folder),
    /** A cold instance of one of the template's functions, with any changes to its settings. */
    start: (name, changes?) =>
      startInstance(rig.fileOf(name), environment(specs[name], changes), specs[name].memoryMb),
    /** A cold instance of a file in `peers`, with the settings of the function that it stands beside. */
    async startPeer(name, beside, variables = {}) {
      peers[name] ??= await bundlePeer(name, folder);
      const names = { TABLE_NAME: backend.table.spec.TableName, SECRET_ARN: backend.secretArn };
      const env = { ...environment(specs[beside]), ...names, ...variables };
      return startInstance(peers[name], env, specs[beside].memoryMb);
    },
    async admin(action, input) {
      const { result } = await admin.invoke({ action, ...input });
      assert.equal(result.error, undefined, result.error_description);
      return result;
    },
    /** Makes an account with a password, and starts a session of it. */
    async sessionOfNewAccount() {
      const { user } = await rig.admin('createUser', { username: crypto.randomUUID(), password: PASSWORD });
      return rig.admin('startSession', { userId: user.userId });
    },
    /** Starts sessions, each of another user. */
    async sessions(count, claims = CLAIMS) {
      const sessions = [];
      while (sessions.length < count) {
        const session = { userId: crypto.randomUUID(), claims, userAgent: USER_AGENT };
        sessions.push(await rig.admin('startSession', session));
      }
      return sessions;
    },
  };

  const admin = cleanup.use(await rig.start('admin'));
  await rig.admin('rotateKeys');
  await using publisher = await rig.start('publish-keys');
  await publisher.invoke({});
  await using jwks = await rig.start('jwks');
  backend.documents[JWKS_PATH] = bodyOf(await jwks.invoke(httpEvent(`GET ${JWKS_PATH}`)));
  return rig;
}

/**
 * The functions of the stack with these `props`, and an empty table, on loopback, reached over HTTP or over TLS. Tokens
 * last an hour unless told otherwise, so that none expires during a run on a slow machine. A `listener` hears of
 * the changes that transactions make, as the table's stream would.
 */
export async function startRig({ tls = false, props = {}, listener = undefined, ...settings } = {}) {
  await using cleanup = new AsyncDisposableStack();
  const rig = await assemble(cleanup, tls, props, { accessTokenSeconds: 3600, ...settings }, listener);
  const held = cleanup.move();
  return { ...rig, [Symbol.asyncDispose]: () => held.disposeAsync() };
}
