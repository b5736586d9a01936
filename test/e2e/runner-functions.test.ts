import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { type Baton, startBaton } from '../support/baton.ts';
import { useRealHash } from '../support/hashing.ts';
import { order, propertiesOf, useProbe } from '../support/probe.ts';

// The cheap hash would add a variable to the functions' environment.
useRealHash();

// The probe stands behind routes that have been given the role under test.
const REFRESH = '/auth/refresh';
const STRICT = '/auth/logout';
const RECENT = '/auth/login';
let baton: Baton;

beforeAll(async () => {
  baton = await startBaton(
    {},
    {
      edit(assembly) {
        useProbe(assembly, 'refresh', 'logout', 'login', 'jwks');
        const roleOf = (pattern) => propertiesOf(assembly, pattern).Role;
        propertiesOf(assembly, /^LogoutFunction/).Role = roleOf(/^StrictAuthorizer.*Function/);
        propertiesOf(assembly, /^LoginFunction/).Role = roleOf(/^RecentAuthorizer.*Function/);
        propertiesOf(assembly, /^JwksFunction/).Timeout = 2;
      },
    },
  );
});
afterEach(() => baton.faults({}));
afterAll(() => baton?.stop());

const ask = async (path, instruction) => (await order(baton, path, instruction)).json();
const table = (path, operation, input) => ask(path, { action: 'aws', service: 'dynamodb', operation, input });
const secret = (path, operation, input) => ask(path, { action: 'aws', service: 'secrets', operation, input });
const hurried = (instruction) =>
  fetch(`${baton.url}/.well-known/jwks.json`, { headers: { 'x-order': JSON.stringify(instruction) } });
const keyOf = (name) => ({ pk: { S: name }, sk: { S: 'probe' } });
const write = (name, text = 'a') => ({
  Key: keyOf(name),
  UpdateExpression: 'SET note = :text',
  ExpressionAttributeValues: { ':text': { S: text } },
});
const isStored = async (name) => (await baton.table()).some(({ pk }) => pk === name);
const DENIED = { error: 'AccessDeniedException' };

describe('grants', () => {
  test('a role can do only the actions that it is granted', async () => {
    expect(await table(REFRESH, 'getItem', { Key: keyOf('a') })).not.toHaveProperty('error');
    expect(await table(REFRESH, 'putItem', { Item: keyOf('denied') })).toEqual(DENIED);
    expect(await table(REFRESH, 'scan', {})).toEqual(DENIED);
    expect(await isStored('denied')).toBe(false);
    expect(await secret(REFRESH, 'getSecretValue')).toHaveProperty('SecretString');
    expect(await secret(REFRESH, 'putSecretValue', { SecretString: '[]' })).toEqual(DENIED);
    expect(await secret(STRICT, 'getSecretValue')).toEqual(DENIED);
    expect(baton.logs.join('\n')).toMatch(/AccessDenied: .* dynamodb:PutItem/);
  });

  test('a grant on one index covers neither the table nor another index', async () => {
    const query = (IndexName, name, value) =>
      table(RECENT, 'query', {
        IndexName,
        KeyConditionExpression: '#key = :value',
        ExpressionAttributeNames: { '#key': name },
        ExpressionAttributeValues: { ':value': value },
      });
    expect(await query('revocations', 'shard', { N: '0' })).toMatchObject({ Items: [] });
    expect(await query('live', 'pk', { S: 'a' })).toEqual(DENIED);
    expect(await query(undefined, 'pk', { S: 'a' })).toEqual(DENIED);
  });

  test('a grant on some attributes covers neither others nor the whole item', async () => {
    const read = (input) => table(STRICT, 'getItem', { Key: keyOf('a'), ...input });
    const aliased = { ProjectionExpression: 'cv, #0', ExpressionAttributeNames: { '#0': 'passwordHash' } };
    expect(await read({ ProjectionExpression: 'cv, liveSince' })).not.toHaveProperty('error');
    expect(await read({ ProjectionExpression: 'cv, passwordHash' })).toEqual(DENIED);
    expect(await read(aliased)).toEqual(DENIED);
    expect(await read({})).toEqual(DENIED);
  });
});

describe('faults', () => {
  test.each([
    ['error', 'InternalServerError', false],
    ['throttle', 'ThrottlingException', false],
    ['apply-then-error', 'InternalServerError', true],
  ])('%s fails just the next calls with %s', async (mode, error, isApplied) => {
    await baton.faults({ service: 'dynamodb', mode, count: 2 });
    expect(await secret(REFRESH, 'getSecretValue')).not.toHaveProperty('error');
    expect(await table(REFRESH, 'updateItem', write(mode))).toEqual({ error });
    expect(await table(REFRESH, 'updateItem', write(mode))).toEqual({ error });
    expect(await isStored(mode)).toBe(isApplied);
    expect(await table(REFRESH, 'updateItem', write(mode))).not.toHaveProperty('error');
  });

  test('skip lets that many calls of the service pass first', async () => {
    await baton.faults({ service: 'dynamodb', mode: 'error', skip: 2, count: 2 });
    await ask(REFRESH, { action: 'aws', service: 'secrets', operation: 'getSecretValue' });
    const failed = [];
    while (failed.length < 5) failed.push('error' in (await table(REFRESH, 'getItem', { Key: keyOf('a') })));
    expect(failed).toEqual([false, false, true, true, false]);
  });

  test('hang never answers', async () => {
    await baton.faults({ service: 'secretsmanager', mode: 'hang', count: 1 });
    const call = { action: 'aws', service: 'secrets', operation: 'getSecretValue' };
    expect(await ask(REFRESH, { ...call, patienceMs: 2000 })).toEqual({ error: 'AbortError' });
    expect(await ask(REFRESH, call)).toHaveProperty('SecretString');
  });

  test('{} clears them', async () => {
    await baton.faults({ service: 'dynamodb', mode: 'error', count: 5 });
    await baton.faults({});
    expect(await table(REFRESH, 'getItem', { Key: keyOf('a') })).not.toHaveProperty('error');
  });
});

test('a call is counted in the totals, the reply, the log and the capacity', async () => {
  const before = {
    calls: (await baton.calls()).dynamodb.UpdateItem ?? 0,
    units: baton.capacity().writeUnits,
  };
  const input = write('counted', 'x'.repeat(1500));
  const reply = await order(baton, REFRESH, {
    action: 'aws',
    service: 'dynamodb',
    operation: 'updateItem',
    input,
  });
  expect(reply.headers.get('x-baton-local-calls')).toBe('{"UpdateItem":1}');
  expect(baton.logs.at(-1)).toContain('table: 1 UpdateItem');
  expect((await baton.calls()).dynamodb.UpdateItem).toBe(before.calls + 1);
  expect(baton.capacity().writeUnits).toBe(before.units + 2);
});

describe('instances', () => {
  const crowd = () => Promise.all(Array.from({ length: 12 }, () => ask(REFRESH, { action: 'linger' })));

  test('several serve a crowd, one invocation at a time, and a clock shift reaches each', async () => {
    const seen = await crowd();
    expect(seen.map(({ running }) => running)).toEqual(Array(12).fill(1));
    expect(new Set(seen.map(({ threadId }) => threadId)).size).toBeOneOf([2, 3, 4]);

    const tomorrow = Date.now() + 86_400_000;
    await baton.advance(86_400);
    const { now } = await ask(REFRESH, { action: 'describe' });
    const times = [...now, ...(await crowd()).map((each) => each.now)];
    expect(Math.min(...times)).toBeGreaterThanOrEqual(tomorrow);
  });

  test('a shifted clock is not taken for skew, which the SDK would answer with a retry', async () => {
    await baton.advance(3600);
    const input = { ...write('skew'), ConditionExpression: 'attribute_exists(pk)' };
    const call = { action: 'aws', service: 'dynamodb', operation: 'updateItem', input, maxAttempts: 3 };
    expect((await order(baton, REFRESH, call)).headers.get('x-baton-local-calls')).toBe('{"UpdateItem":1}');
  });

  test.each([
    ['spin', 'timed out after 2 s'],
    ['exit', 'exited with code 3'],
    ['throw', 'thrown by the probe'],
    ['throwLater', 'thrown by the probe'],
  ])('%s is a 500, and the next request is served', async (action, cause) => {
    expect((await hurried({ action })).status).toBe(500);
    expect(baton.logs.at(-2)).toContain(cause);
    expect((await hurried({ action: 'describe' })).status).toBe(200);
  });

  test("nothing of the user's environment gets in", async () => {
    const { env } = await ask(REFRESH, { action: 'describe' });
    expect(Object.keys(env).filter((name) => !name.startsWith('AWS_'))).toEqual(['BATON_SETTINGS']);
    expect(env.AWS_ENDPOINT_URL).not.toBe(process.env.AWS_ENDPOINT_URL);
    expect(env.AWS_ACCESS_KEY_ID).not.toBe(process.env.AWS_ACCESS_KEY_ID);
  });
});

test('a first-key resource that fails stops the start', async () => {
  const edit = (assembly) => {
    propertiesOf(assembly, /^RotateKeysFunction/).Environment.Variables = {};
  };
  await expect(startBaton({}, { edit })).rejects.toThrow(/Creating FirstKey failed/);
});
