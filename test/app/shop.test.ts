import aws4 from 'aws4';
import { decodeJwt } from 'jose';
import { afterAll, describe, expect, test } from 'vitest';
import { sessionFrom } from '../../client/verify.ts';
import { startLocalApp } from '../../tools/testing/index.ts';
import { copyProject } from './project.ts';

const project = copyProject('shop');
project.write('handlers/layer/nodejs/node_modules/greeting/index.js', "module.exports = 'hello';");
project.write('handlers/layer/nodejs/node24/node_modules/for-node-24/index.js', "module.exports = 'hello';");
// The functions' code is then below the project's packages, which it must still not find.
project.write('.tmp/.keep', '');
process.env.TMPDIR = `${project.path}/.tmp`;
process.env.SHELL_SECRET = 'not for functions';
const app = await startLocalApp({ cwd: project.path });
afterAll(() => app.stop().finally(project.remove));

const guards = app.urls['Prod/Guards/Api'];
const get = async (path) => (await fetch(app.url + path)).json();
const post = (path, body) => fetch(app.url + path, { method: 'POST', body: JSON.stringify(body) });
const probe = async (...call) => (await post('/probe', call)).json();
const statusOf = async (reply) => (await reply).status;
const logged = (pattern) => expect.poll(() => app.log.join('\n')).toMatch(pattern);
const { env, offset } = await probe('self', 'describe');

describe('the service', () => {
  const logIn = (password) =>
    fetch(`${app.url}/auth/login`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ username: 'ada', password }),
    });

  test("has the app's props, and asks the app's authenticator", async () => {
    expect(await statusOf(logIn('wrong'))).toBe(401);
    const reply = await logIn('open sesame');
    expect(await reply.json()).toMatchObject({ user_id: 'crm:ada', expires_in: 42 * 60 });
    const token = /__Secure-baton-access=([^;]+)/.exec(reply.headers.get('set-cookie'))[1];
    expect(decodeJwt(token)).toMatchObject({ aud: 'shop', iss: app.url, team: 'sales' });
  });

  test('asks a hook that calls a limited admin function', async () => {
    const answerTo = async (context) =>
      decodeJwt((await app.admin.startSession({ userId: 'nobody', context })).access_token).answer;
    expect(await answerTo('findUser')).toEqual({ user: null });
    expect(await answerTo('disableUser')).toMatchObject({ error: 'action_not_allowed' });
  });

  test('sets cookies that a browser on localhost keeps, in spite of cookieDomain', async () => {
    const cookies = (await logIn('open sesame')).headers.getSetCookie();
    expect(cookies.join()).not.toMatch(/domain=/i);
    expect((await app.signIn({ transport: 'cookie' })).cookies.join()).toMatch(
      /^(?!.*domain=).*baton-access/i,
    );
    const cookie = cookies.map((each) => each.split(';')[0]).join('; ');
    expect(await statusOf(fetch(`${guards}/strict`, { headers: { cookie } }))).toBe(200);
  });

  test("has no route that the app lacks, and only its own API has the runner's controls", async () => {
    for (const path of ['/', '/api/me', '/auth/signup']) expect(await statusOf(post(path, {}))).toBe(404);
    expect(await statusOf(fetch(`${app.url}/`))).toBe(404);
    expect(await statusOf(fetch(`${app.url}/_local/table`))).toBe(200);
    expect(await statusOf(fetch(`${guards}/_local/table`))).toBe(404);
  });
});

describe("an authorizer on the app's own API", () => {
  test.each(['stateless', 'recent', 'strict', 'native'])('%s admits only a good token', async (name) => {
    const user = await app.signIn({ claims: { role: 'editor' } });
    const event = await (await user.fetch(`${guards}/${name}`)).json();
    expect(sessionFrom(event)).toMatchObject({ userId: user.userId, claims: { role: 'editor' } });
    const other = await app.signIn();
    const forged = user.accessToken.replace(/[^.]+$/, other.accessToken.split('.')[2]);
    for (const headers of [{}, { authorization: `Bearer ${forged}` }]) {
      expect(await statusOf(fetch(`${guards}/${name}`, { headers }))).toBe(401);
    }
  });

  test("a JWT authorizer for another audience refuses the service's token", async () => {
    expect(await statusOf((await app.signIn()).fetch(`${guards}/other-audience`))).toBe(401);
  });

  test('each mode learns of an ended session in its own time', async () => {
    const { fetch, userId } = await app.signIn();
    const statuses = () =>
      Promise.all(
        ['stateless', 'native', 'recent', 'strict'].map((name) => statusOf(fetch(`${guards}/${name}`))),
      );
    await app.admin.endAllSessions({ userId });
    expect(await statusOf(fetch(`${guards}/strict`))).toBe(401);
    await post('/_local/clock', { advance_seconds: 10 });
    expect(await statuses()).toEqual([200, 200, 401, 401]);
    await post('/_local/clock', { advance_seconds: 3600 });
    expect(await statuses()).toEqual([401, 401, 401, 401]);
  });

  test.each([
    ['editors', { role: 'editor' }, { role: 'reader' }],
    ['scoped', { scope: 'notes orders' }, { scope: 'notes' }],
  ])('%s demands its claims', async (name, enough, lacking) => {
    const statusWith = async (claims) => statusOf((await app.signIn({ claims })).fetch(`${guards}/${name}`));
    expect([await statusWith(enough), await statusWith(lacking)]).toEqual([200, 403]);
  });

  test.each(['simple', 'policy'])("the app's own %s Lambda decides", async (name) => {
    const call = (authorization) =>
      fetch(`${guards}/${name}`, { headers: authorization && { authorization } });
    expect((await (await call('good')).json()).requestContext.authorizer).toEqual({ lambda: { via: name } });
    expect([await statusOf(call('bad')), await statusOf(call())]).toEqual([403, 401]);
  });

  test('a policy with a condition that the runner cannot judge admits nobody', async () => {
    expect(await statusOf(fetch(`${guards}/conditional`, { headers: { authorization: 'good' } }))).toBe(500);
    await logged(/leaves out the IAM condition key aws:SourceIp/);
  });

  test.each([
    ['impatient', 503],
    ['granted-role', 200],
    ['ungranted-role', 500],
  ])('the gateway answers /%s with %i', async (name, status) => {
    expect(await statusOf(fetch(`${guards}/${name}`))).toBe(status);
  });

  test('a named stage is part of the path, and payload 1.0 holds the session', async () => {
    const [user, url] = [await app.signIn(), app.urls['Prod/Guards/Staged']];
    const event = await (await user.fetch(`${url}/v1/orders/7?tag=a&tag=b`)).json();
    expect(event).toMatchObject({
      httpMethod: 'GET',
      path: '/v1/orders/7',
      pathParameters: { id: '7' },
      multiValueQueryStringParameters: { tag: ['a', 'b'] },
    });
    expect(sessionFrom(event).userId).toBe(user.userId);
    expect(await statusOf(user.fetch(`${url}/orders/7`))).toBe(404);
  });
});

describe('a function', () => {
  test('from NodejsFunction reaches the admin function only if it is granted that', async () => {
    expect((await get('/bundled-cjs')).keys).toHaveLength(1);
    expect(await get('/bundled-esm')).toEqual({ code: 'invocation_failed' });
  });

  test.each([
    ['/common-js', { words: { S: 'hello, goodbye, from a file' } }],
    ['/es-module', { greeting: 'hello', region: 'us-east-1', hasDefault: true }],
    ['/inline', { table: env.ORDERS }],
  ])('at %s runs', async (path, answer) => {
    expect(await get(path)).toEqual(answer);
  });

  test.each([
    ['/unbundled', /Cannot find module 'aws4'. It is not in the function's code or layers/],
    ['/other-sdk', /Run: npm install --save-dev @aws-sdk\/client-textract/],
    ['/callback', /Node 24 gives a handler no callback/],
    ['/huge', /the response is over Lambda's limit/],
    ['/slow', /\[Prod\/Code\/Slow\] ERROR Sandbox.Timedout/],
  ])('at %s fails, and the log says why', async (path, reason) => {
    expect(await statusOf(post(path, {}))).toBe(500);
    await logged(reason);
  });

  test.each([
    ['fail', /at .*\.\/index\.mjs:\d+[\s\S]*ERROR RangeError: No such order/],
    ['crash', /ERROR RangeError: No such order/],
    ['exit', /exited with code 3/],
  ])('that meets a %s answers the next request', async (method, reason) => {
    const before = app.log.length;
    expect(await statusOf(post('/probe', ['self', method]))).toBe(500);
    await expect.poll(() => app.log.slice(before).join('\n')).toMatch(reason);
    expect(await statusOf(post('/probe', ['self', 'describe']))).toBe(200);
  });

  test("has dummy credentials, loopback addresses and none of the shell's variables", () => {
    expect(env).toMatchObject({
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_EC2_METADATA_DISABLED: 'true',
      TZ: 'UTC',
    });
    expect(offset).toBe(0);
    for (const url of [env.AWS_ENDPOINT_URL, env.QUEUE, env.REST_API])
      expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect(Object.keys(env).filter((name) => /^(SHELL_SECRET|HOME|AWS_ENDPOINT_URL_.*)$/.test(name))).toEqual(
      [],
    );
  });

  test('invokes another by its name', async () => {
    const FunctionName = env.HELPER;
    expect(JSON.parse((await probe('lambda', 'invoke', { FunctionName })).Payload)).toEqual({
      table: env.ORDERS,
    });
    expect(await probe('lambda', 'invoke', { FunctionName, InvocationType: 'Event' })).toMatchObject({
      StatusCode: 202,
    });
  });
});

describe('a table in another stack', () => {
  const DENIED = { error: 'AccessDeniedException' };
  const Key = { id: 'a' };
  const put = (TableName, id = 'a') => ({ TableName, Item: { id, owner: 'ada' } });
  const errorOf = async (...call) => (await probe('table', ...call)).error;

  test('keeps items, and has its index', async () => {
    await probe('table', 'put', put(env.ORDERS));
    const byOwner = {
      TableName: env.ORDERS,
      IndexName: 'byOwner',
      KeyConditionExpression: '#owner = :owner',
      ExpressionAttributeNames: { '#owner': 'owner' },
      ExpressionAttributeValues: { ':owner': 'ada' },
    };
    expect((await probe('table', 'query', byOwner)).Items).toContainEqual({ id: 'a', owner: 'ada' });
  });

  test("has a stream, whose filtered records reach another stack's function", async () => {
    for (const owner of ['ignored', 'watched']) {
      await probe('table', 'put', { TableName: env.ORDERS, Item: { id: `of-${owner}`, owner } });
    }
    await logged(/Watcher\] .*saw of-watched/);
    expect(app.log.join('\n')).not.toContain('saw of-ignored');
  });

  test('allows what was granted, and nothing else', async () => {
    expect(await errorOf('get', { TableName: 'prices', Key })).toBeUndefined();
    expect(await errorOf('put', put(env.AUDIT))).toBeUndefined();
    expect(await probe('table', 'put', put('prices'))).toMatchObject(DENIED);
    expect(await probe('table', 'get', { TableName: env.AUDIT, Key })).toMatchObject(DENIED);
    expect(await probe('table', 'scan', { TableName: env.SESSIONS })).toMatchObject(DENIED);
    await logged(
      /AccessDenied: The role of Prod\/Code\/Probe does not allow this dynamodb:PutItem on .*table\/prices/,
    );
  });

  test.each([
    [
      'batchWrite',
      (tables, id) => ({
        RequestItems: Object.fromEntries(tables.map((name) => [name, [{ PutRequest: { Item: { id } } }]])),
      }),
    ],
    ['transactWrite', (tables, id) => ({ TransactItems: tables.map((name) => ({ Put: put(name, id) })) })],
  ])('%s needs a grant on each table', async (method, inputFor) => {
    const stored = async () =>
      (await probe('table', 'get', { TableName: env.ORDERS, Key: { id: method } })).Item;
    expect(await probe('table', method, inputFor([env.ORDERS, 'prices'], method))).toMatchObject(DENIED);
    expect(await stored()).toBeUndefined();
    expect(await errorOf(method, inputFor([env.ORDERS, env.AUDIT], method))).toBeUndefined();
    expect(await stored()).toMatchObject({ id: method });
  });
});

describe('what is left out', () => {
  test('is named in one line, and no part of the service is', () => {
    const lines = app.log.filter((line) => line.startsWith('Left out: '));
    expect(lines).toHaveLength(1);
    expect(lines[0].replace('Left out: ', '').split('; ').sort()).toEqual([
      'AppSync API Prod/Rest/Graph',
      'IAM authorizer of ANY /iam',
      'JWT authorizer for another issuer of ANY /foreign',
      'KMS resources',
      'Python function Prod/Rest/Report',
      'REST API Prod/Rest/Legacy',
      'WebSocket API Prod/Rest/Chat',
      'bucket Prod/Rest/Files',
      'custom resource Prod/Rest/Seed',
      'distribution Prod/Rest/Site',
      'lookup of vpc-provider',
      'non-Lambda integration of ANY /proxy',
      'queue Prod/Rest/Jobs',
      'secret Prod/Rest/ApiKey',
      'user events for Prod/Rest/Report',
    ]);
  });

  test.each(
    [
      [`${guards}/iam`, 'IAM authorizer'],
      [`${guards}/foreign`, 'JWT authorizer for another issuer'],
      [`${guards}/proxy`, 'non-Lambda integration'],
      [`${app.url}/python`, 'Python function'],
    ].map((row) => row.reverse()),
  )('a route with a left-out %s answers 501', async (what, url) => {
    const reply = await (await app.signIn()).fetch(url);
    expect([reply.status, (await reply.json()).message]).toEqual([
      501,
      expect.stringContaining(`leaves out the ${what}`),
    ]);
  });

  test.each([
    ['lambda', 'invoke', { FunctionName: env.PYTHON }, /the function ".*Report/],
    ['lambda', 'listFunctions', {}, /the AWS service "lambda"/],
    ['secrets', 'getSecretValue', { SecretId: env.SECRET }, /the secret ".*ApiKey/],
    ['table', 'scan', { TableName: 'elsewhere' }, /the table "elsewhere"/],
    ['table', 'scan', { TableName: env.AUDIT }, /the IAM condition key aws:PrincipalTag\/team/],
    ['table', 'executeStatement', { Statement: 'SELECT 1' }, /DynamoDB's ExecuteStatement/],
  ])("the SDK's %s.%s gets an error that names it", async (client, method, input, what) => {
    expect(await probe(client, method, input)).toEqual({
      error: 'LeftOutOfLocalRunner',
      message: expect.stringMatching(what),
    });
  });

  test.each([
    ['s3', `/${env.BUCKET}/a.txt`, {}, /^<Error><Code>LeftOutOfLocalRunner<.*the bucket ".*Files/],
    ['sns', '/', { 'content-type': 'application/x-www-form-urlencoded' }, /^<ErrorResponse><Error>.*"sns"/],
    [
      'sqs',
      new URL(env.QUEUE).pathname,
      { 'x-amz-target': 'AmazonSQS.SendMessage', 'content-type': 'application/x-amz-json-1.0' },
      /^\{.*sqs.*SendMessage/,
    ],
  ])('a call to %s is refused in its protocol', async (service, path, given, body) => {
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_ENDPOINT_URL: endpoint } = (await probe('self', 'describe'))
      .env;
    const request = { service, path, method: 'POST', host: new URL(endpoint).host, headers: given };
    const { headers } = aws4.sign(request, { accessKeyId, secretAccessKey: 'local' });
    const reply = await fetch(endpoint + path, { method: 'POST', headers });
    expect([reply.status, await reply.text()]).toEqual([400, expect.stringMatching(body)]);
  });

  test("a REST API's URL says so", async () => {
    expect((await (await fetch(env.REST_API)).json()).message).toMatch(/leaves out ".*Legacy/);
  });
});

test('the helper sends a token only to the app', async () => {
  await expect((await app.signIn()).fetch(env.AWS_ENDPOINT_URL)).rejects.toThrow(/not one of the app's APIs/);
});

// Last, since these move the clock.
describe('user events', () => {
  const eventsOf = (handler, userId) =>
    app.log
      .flatMap((line) => new RegExp(`/${handler}\\] .*got (.*)`).exec(line)?.[1] ?? [])
      .map((json) => JSON.parse(json))
      .filter((event) => event.userId === userId)
      .sort((one, other) => one.version - other.version);
  const advance = async (advance_seconds) => {
    await post('/_local/clock', { advance_seconds });
    await app.settle();
  };

  test('the summary names each function that gets them', () => {
    expect(app.log.filter((line) => line.endsWith(' gets user events')).sort()).toEqual([
      'Prod/Events/Picky gets user events',
      'Prod/Events/Sync gets user events',
    ]);
  });

  test("each handler gets a user's whole life, also after SQS has failed", async () => {
    const userId = 'crm:grace';
    await post('/_local/faults', { service: 'sqs', mode: 'error', count: 6 });
    await app.admin.importUsers({ users: [{ userId, claims: { note: '\uFFFF' } }] });
    await app.admin.deleteUser({ userId });
    await app.admin.importUsers({ users: [{ userId }] });
    await advance(10);
    const life = [...new Map(eventsOf('Sync', userId).map((event) => [event.version, event])).values()];
    expect(life.map(({ type }) => type)).toEqual(['created', 'updated', 'deleted', 'created']);
    expect(life[3].user).toEqual((await app.admin.findUser({ userId })).user);
    expect(eventsOf('Picky', userId)).toEqual(expect.arrayContaining(life));
  });

  test('a handler may change the user, and settle waits for what follows from that', async () => {
    const userId = 'plan:1';
    await app.admin.setClaims({ userId, claims: {} });
    await app.settle();
    expect(eventsOf('Sync', userId).map(({ type, user }) => [type, user.claims])).toEqual([
      ['created', {}],
      ['updated', { plan: 'free' }],
    ]);
  });

  test('an event that fails is tried eight times with pauses, and holds up no user or handler', async () => {
    const tries = () => ['bad:throws', 'good:1'].map((userId) => eventsOf('Picky', userId).length);
    await app.admin.importUsers({ users: [{ userId: 'bad:throws' }, { userId: 'good:1' }] });
    await advance(0);
    await advance(30);
    expect(tries()).toEqual([1, 1]);
    for (let attempt = 2; attempt <= 8; attempt++) {
      expect(app.log.join()).not.toContain('dead-letter');
      await advance(61);
      expect(tries()).toEqual([attempt, 1]);
    }
    await advance(61);
    expect(tries()).toEqual([8, 1]);
    expect(app.log.join()).toMatch(/Picky failed 8 times.*dead-letter queue/);
    expect(eventsOf('Sync', 'bad:throws')).toHaveLength(1);
  });

  test('a handler that hangs fails no other event of its batch', async () => {
    await app.admin.importUsers({ users: [{ userId: 'bad:hangs' }, { userId: 'good:2' }] });
    await app.settle();
    await advance(61);
    expect(['bad:hangs', 'good:2'].map((userId) => eventsOf('Picky', userId).length)).toEqual([2, 1]);
  });
});
