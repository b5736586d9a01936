import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { ON_LAYER } from '../../tools/build/layer.ts';
import { startBaton } from '../support/baton.ts';
import { createCaller } from '../support/caller.ts';

const folder = mkdtempSync(join(tmpdir(), 'baton-upgrade-'));
afterAll(() => rmSync(folder, { recursive: true }));

const releasedCode = (name) => `tools/build/format-1/${name}.mjs.txt`;

/** The moment at which CloudFormation has given each function its new layer and settings, but not its new code. */
function keepReleasedCode({ assets }) {
  for (const [key, name] of Object.entries(assets).map(([key, path]) => [key, basename(path)])) {
    if (!existsSync(releasedCode(name))) continue;
    assets[key] = join(folder, name);
    cpSync(releasedCode(name), join(assets[key], 'index.mjs'));
  }
}

test("the released code of every function serves its routes on today's layer", async () => {
  const baton = await startBaton({}, { edit: keepReleasedCode });
  onTestFinished(baton.stop);
  expect(ON_LAYER.filter((name) => existsSync(join(folder, name)))).toHaveLength(7);

  const caller = createCaller(baton);
  const { body: first } = await caller.signup('ada', 'bearer');
  await baton.rotateKeys();
  const { body: second } = await caller.refresh(first.refresh_token);
  expect(
    (await caller.call('GET /auth/sessions', { token: second.access_token })).body.sessions,
  ).toHaveLength(1);
  expect((await caller.call('GET /.well-known/jwks.json')).body.keys).toHaveLength(2);
  expect((await baton.admin('findUser', { username: 'ada' })).user.userId).toBe(first.user_id);
  const body = { refresh_token: second.refresh_token };
  expect((await caller.call('POST /auth/logout', { body })).status).toBe(204);
  expect((await caller.refresh(second.refresh_token)).body.reason).toBe('revoked');
});

test.each(ON_LAYER)('the code of %s takes nothing from its layer but the handler', (name) => {
  const uses = readFileSync(`dist/functions/${name}/index.mjs`, 'utf8').match(/layer\.\w+|\{[^}]*\} from/g);
  expect(uses).toEqual([expect.stringMatching(/^(layer\.handler|\{ handler \} from)$/)]);
});

test("during a rollback, today's code works on a layer that has only the released exports", async () => {
  const code = join(folder, 'rollback');
  cpSync('dist/functions/login', code, { recursive: true });
  writeFileSync(
    join(code, 'login.mjs'),
    `export const httpHandler = (routes) => (event) => routes[event.routeKey](event),
      readLoginRequest = ({ body }) => [body], logIn = (name) => name, signUp = logIn,
      grantReply = (status, name) => [status, name];`,
  );
  for (const file of ['index.mjs', 'format-1.mjs'].map((name) => join(code, name))) {
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('/opt/baton/', './'));
  }
  const { handler } = await import(pathToFileURL(join(code, 'index.mjs')).href);
  expect(await handler({ routeKey: 'POST /auth/login', body: 'ada' })).toEqual([200, 'ada']);
});
