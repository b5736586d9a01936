import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { createAdminClient } from '../../client/admin.ts';
import { listen } from '../../tools/local/loopback.ts';
import { runBaton } from '../support/command.ts';
import { PASSWORD } from '../support/password.ts';
import { copyProject, runDev } from './project.ts';

// One developer's afternoon, so the tests run in order.
const project = copyProject('small');
let dev = runDev(project);
let url = await dev.ready();
afterAll(() => dev.stop().finally(project.remove));

const post = async (path, body) => {
  const headers = { 'content-type': 'application/json' };
  return (await fetch(url + path, { method: 'POST', headers, body: JSON.stringify(body) })).json();
};
let session = await post('/auth/signup', { username: 'ada', password: PASSWORD, transport: 'bearer' });
const refresh = async () => {
  session = await post('/auth/refresh', { refresh_token: session.refresh_token });
};

/** Adds the item, if there is one, and lists the notes. It refreshes first, since the file may outlast a token. */
async function notes({ item = undefined, query = '', path = '/notes' } = {}) {
  await refresh();
  const headers = { authorization: `Bearer ${session.access_token}`, 'content-type': 'application/json' };
  return (await fetch(url + path + query, { method: 'POST', headers, body: JSON.stringify(item) })).json();
}

const save = (...edit) => dev.afterSaving(() => project.replace(...edit));
const MORE = '// More goes here.';
const add = (code) => save('app.ts', MORE, `${code}\n${MORE}`);
const remove = (code) => save('app.ts', code, '');
const RELOADED = /^reloaded/;

test('a saved handler serves the same session and data, and a request under way ends on the old code', async () => {
  expect(await notes({ item: { id: 'a', topic: 'tea' } })).toEqual({ version: 'first', ids: ['a'] });
  const held = Promise.withResolvers();
  const gate = await listen(createServer((_request, response) => held.resolve(response)));
  onTestFinished(gate.close);
  const underWay = notes({ query: `?waitFor=http://127.0.0.1:${gate.port}` });
  const response = await held.promise;

  expect(await save('handler/index.js', "'first'", "'second'")).toMatch(RELOADED);
  expect(await notes()).toEqual({ version: 'second', ids: ['a'] });
  response.end();
  expect(await underWay).toEqual({ version: 'first', ids: ['a'] });
});

test.each([
  ['an exception', "throw new Error('Tea is \\u001b[2Jout.');", /Error: Tea is out\./],
  ['a syntax error', 'const = 1;', /SyntaxError/],
  [
    "an error in the CDK's minified code",
    "new Queue(stack, 'Jobs');;",
    /There is already a Construct with name 'Jobs'/,
  ],
  [
    'an error annotation',
    "stack.node.addMetadata('aws:cdk:error', 'No tea.');",
    /\[Error at \/Small\] No tea\./,
  ],
  [
    'a table that is refused',
    "table.node.defaultChild.addPropertyOverride('KeySchema.0.KeyType', 'X');",
    /could not be created/,
  ],
])('%s shows its own message, and the last good version serves', async (_, code, message) => {
  const before = dev.lines.length;
  expect(await add(code)).toMatch(/^not reloaded/);
  const shown = dev.lines.slice(before).join('\n');
  expect(shown).toMatch(message);
  expect(shown.length).toBeLessThan(5000);
  expect(await notes()).toEqual({ version: 'second', ids: ['a'] });
  expect(await remove(code)).toMatch(RELOADED);
});

test('a new route and a new index hold the items that were there', async () => {
  await notes({ item: { id: 'b', topic: 7 } });
  const index = "table.addGlobalSecondaryIndex({ indexName: 'byTopic', partitionKey: text('topic') });";
  await add(`${index}
    service.api.addRoutes({ path: '/open', integration: new HttpLambdaIntegration('Open', notes) });`);
  expect((await notes({ path: '/open', query: '?index=byTopic' })).ids).toEqual(['a']);
  expect(dev.lines.join('\n')).toMatch(/has items that its indexes refuse \(1\)/);
  await remove(index);
  expect((await notes()).ids).toEqual(['a', 'b']);
});

test("a table with a new key starts empty, and the old key's items are not lost", async () => {
  await save('app.ts', "text('id')", "text('slug')");
  expect((await notes()).ids).toEqual([]);
  await save('app.ts', "text('slug')", "text('id')");
  expect((await notes()).ids).toEqual(['a', 'b']);
});

test('a grant that is taken away is gone', async () => {
  await save('app.ts', 'grantReadWriteData', 'grantReadData');
  expect(await notes({ item: { id: 'c' } })).toEqual({ message: 'Internal Server Error' });
  expect((await notes()).ids).toEqual(['a', 'b']);
});

test('logs, cookie jars and excluded folders cause no reload', async () => {
  for (const file of ['dev.log', 'jar', 'site/main.ts', 'cdk.out/tree.json', '.git/index.lock'])
    project.write(file, 'x');
  const before = dev.lines.length;
  await save('handler/index.js', "'second'", "'third'");
  expect(dev.lines.slice(before).filter((line) => line.includes('reloading'))).toEqual([
    `${join('handler', 'index.js')} changed, reloading...`,
  ]);
});

test('through all of this, what is left out was named once', () => {
  expect(dev.lines.filter((line) => line.startsWith('Left out'))).toEqual(['Left out: queue Small/Jobs']);
});

test('the admin client and the baton command reach it from other processes', async () => {
  const { user } = await createAdminClient({ endpoint: url }).findUser({ username: 'ada' });
  expect(user.userId).toBe(session.user_id);
  const port = new URL(url).port;
  expect((await runBaton(['sessions', 'list', 'ada', '--port', port])).stdout).toContain(session.session_id);
  expect(await runBaton(['check', '--port', port])).toMatchObject({ code: 0 });
});

test('a restart keeps the session and the data, and nothing was written into the project', async () => {
  expect(await dev.stop()).toBe(0);
  dev = runDev(project);
  url = await dev.ready();
  expect(await notes()).toEqual({ version: 'third', ids: ['a', 'b'] });
  expect(
    ['cdk.out/manifest.json', 'cdk.context.json'].filter((file) => existsSync(join(project.path, file))),
  ).toEqual([]);
});
