import { userInfo } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { ADMIN_ARN, folderWith, runBaton } from '../support/command.ts';
import { startLambda, UNSERVED_PORT } from '../support/loopback.ts';

const OTHER_ARN = 'arn:aws:lambda:us-west-2:210987654321:function:Other-Admin';
const OUTPUTS = { Baton: { AdminFunctionArn: ADMIN_ARN } };
const TWO_STACKS = { ...OUTPUTS, Shop: { AuthAdminFunctionArn1A2B3C4D: OTHER_ARN } };

const lambda = await startLambda();
afterAll(() => lambda.stop());
beforeEach(() => {
  Object.assign(lambda, { answer: () => ({ body: { keys: [] } }), invocations: [] });
});

const listKeys = (files, args = [], env = {}) =>
  runBaton(['keys', 'list', ...args], {
    cwd: folderWith(files),
    env: { AWS_ENDPOINT_URL: lambda.url, ...env },
  });
const invoked = () => lambda.invocations.map(({ functionName }) => functionName);

test('with no flags it acts on the deployed stack, in its region, and says so', async () => {
  const { code, stderr } = await listKeys({ 'cdk-outputs.json': OUTPUTS });
  expect(code).toBe(0);
  expect(stderr).toBe('Using the DEPLOYED stack Baton (account 123456789012, eu-west-2)\n');
  expect(lambda.invocations).toMatchObject([{ functionName: ADMIN_ARN, region: 'eu-west-2' }]);
});

test.each([
  ['the file that cdk.json names', { 'cdk.json': { outputsFile: 'out.json' }, 'out.json': OUTPUTS }, []],
  ['--outputs', { 'out.json': OUTPUTS }, ['--outputs', 'out.json']],
  ['--stack', { 'cdk-outputs.json': TWO_STACKS }, ['--stack', 'Baton']],
  ['--function', {}, ['--function', ADMIN_ARN]],
  ["a user's own stack", { 'cdk-outputs.json': { Web: {}, App: { AuthAdminFunctionArn9F: ADMIN_ARN } } }, []],
  ['UTF-16 with no mark', { 'cdk-outputs.json': Buffer.from(JSON.stringify(OUTPUTS), 'utf16le') }, []],
  ['UTF-16', { 'cdk-outputs.json': Buffer.from(`\ufeff${JSON.stringify(OUTPUTS)}\r\n`, 'utf16le') }, []],
])('finds the service by %s', async (_name, files, args) => {
  expect((await listKeys(files, args)).code).toBe(0);
  expect(invoked()).toEqual([ADMIN_ARN]);
});

test.each([
  ['no outputs file', {}, [], /--outputs-file cdk-outputs.json[\s\S]*--local/],
  ['no service', { 'cdk-outputs.json': { Web: { Url: 'x' } } }, [], /no AdminFunctionArn output/],
  ['two stacks', { 'cdk-outputs.json': TWO_STACKS }, [], /--stack Baton\n {2}--stack Shop/],
  ['an unknown stack', { 'cdk-outputs.json': OUTPUTS }, ['--stack', 'Staging'], /named Staging/],
  ['an empty --stack', { 'cdk-outputs.json': OUTPUTS }, ['--stack', ''], /no Baton service/],
  [
    'an empty --function',
    { 'cdk-outputs.json': OUTPUTS },
    ['--function', ''],
    /not the admin function's ARN/,
  ],
  ['a damaged file', { 'cdk-outputs.json': '{\n"Baton": {,' }, [], /not valid JSON \(line 2\)/],
  ['local and deployed at once', {}, ['--local', '--stack', 'Baton'], /cannot be used with/],
  [
    'two services in a stack',
    { 'cdk-outputs.json': { App: { AAdminFunctionArn: ADMIN_ARN, BAdminFunctionArn: OTHER_ARN } } },
    [],
    /--function arn:\S+Baton-Admin\n {2}--function arn:\S+Other-Admin/,
  ],
])('with %s it does nothing and says what to do', async (_name, files, args, message) => {
  const { code, stdout, stderr } = await listKeys(files, args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(invoked()).toEqual([]);
});

test('a local runner that is down is never replaced by the deployed stack', async () => {
  const { code, stderr } = await listKeys({ 'cdk-outputs.json': OUTPUTS }, ['--port', String(UNSERVED_PORT)]);
  expect(code).toBe(4);
  expect(stderr).toContain('No local runner answers');
  expect(invoked()).toEqual([]);
});

test('--profile chooses the credentials', async () => {
  const home = folderWith({ credentials: '[ops]\naws_access_key_id=ops\naws_secret_access_key=dummy\n' });
  const env = {
    AWS_SHARED_CREDENTIALS_FILE: join(home, 'credentials'),
    AWS_CONFIG_FILE: join(home, 'config'),
  };
  await listKeys({ 'cdk-outputs.json': OUTPUTS }, ['--profile', 'ops'], env);
  expect(lambda.invocations).toMatchObject([{ accessKey: 'ops' }]);
});

test("missing permission has an exit code of its own, and AWS's reason", async () => {
  const headers = { 'x-amzn-errortype': 'AccessDeniedException' };
  lambda.answer = () => ({
    status: 403,
    headers,
    body: { message: 'not authorized: lambda:InvokeFunction' },
  });
  const { code, stderr } = await listKeys({ 'cdk-outputs.json': OUTPUTS });
  expect(code).toBe(5);
  expect(stderr).toContain('lambda:InvokeFunction');
});

describe('the actor', () => {
  const run = (...args) => listKeys({}, ['--function', ADMIN_ARN, ...args]);
  const actors = () => lambda.invocations.map(({ payload }) => payload.actor);

  test('is the login name, unless --actor gives another', async () => {
    await run();
    await run('--actor', ' Zoë, ticket 7 ');
    await run('--actor', '');
    expect(await run('--actor', 'two\nlines')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/one line/),
    });
    expect(actors()).toEqual([`cli:${userInfo().username}`, 'Zoë, ticket 7', undefined]);
  });

  test('is left out for an earlier release, but never in silence if it was given', async () => {
    const refusal = {
      error: 'invalid_request',
      error_description: '"actor" is not a field of this request.',
    };
    lambda.answer = (payload) => ({ body: 'actor' in payload ? refusal : { keys: [] } });
    expect((await run()).code).toBe(0);
    expect(await run('--actor', 'zoe')).toMatchObject({ code: 2, stderr: expect.stringMatching(/too old/) });
    expect(actors()).toEqual([expect.any(String), undefined, 'zoe']);
  });
});

test('through a limited function, a command needs only findUser besides its own action', async () => {
  const user = { userId: 'id-1', username: 'ada' };
  const refusal = { error: 'action_not_allowed', error_description: 'It takes only findUser, unlockUser.' };
  lambda.answer = ({ action, username }) => ({
    body: { findUser: { user: username ? user : null }, unlockUser: {} }[action] ?? refusal,
  });
  const run = (...args) =>
    runBaton([...args, '--function', ADMIN_ARN], { env: { AWS_ENDPOINT_URL: lambda.url } });
  expect((await run('users', 'unlock', 'ada')).code).toBe(0);
  expect(await run('sessions', 'list', 'ada')).toMatchObject({
    code: 5,
    stderr: expect.stringMatching(/takes only/),
  });
});
