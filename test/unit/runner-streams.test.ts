import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { marshall } from '@aws-sdk/util-dynamodb';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Clock } from '../../tools/local/clock.ts';
import { openSavedState } from '../../tools/local/saved-state.ts';
import { DynamoDb } from '../../tools/local/stand-ins/dynamodb.ts';
import { startDynalite, Table } from '../../tools/local/stand-ins/table.ts';
import { Streams } from '../../tools/local/streams/streams.ts';
import { leftOutOf } from '../../tools/local/template/left-out.ts';
import { readMappings } from '../../tools/local/template/mappings.ts';
import { ResolvedTemplate } from '../../tools/local/template/resolve.ts';
import { readTables } from '../../tools/local/template/table.ts';

const server = await startDynalite();
afterAll(server.close);

const TableName = 'Things';
const STREAM = { 'Fn::GetAtt': [TableName, 'StreamArn'] };
const filter = (...patterns) => ({
  FilterCriteria: { Filters: patterns.map((pattern) => ({ Pattern: JSON.stringify(pattern) })) },
});

/** A table whose stream goes to one function. */
function appWith({ mapping = {}, view = 'NEW_AND_OLD_IMAGES', Action = 'dynamodb:*' } = {}) {
  const PolicyDocument = { Statement: { Effect: 'Allow', Action, Resource: STREAM } };
  const Resources = {
    [TableName]: {
      Type: 'AWS::DynamoDB::Table',
      Properties: {
        KeySchema: [{ AttributeName: 'id', KeyType: 'HASH' }],
        AttributeDefinitions: [{ AttributeName: 'id', AttributeType: 'S' }],
        StreamSpecification: { StreamViewType: view },
      },
    },
    Role: { Type: 'AWS::IAM::Role', Properties: { Policies: [{ PolicyDocument }] } },
    Reader: {
      Type: 'AWS::Lambda::Function',
      Properties: { Runtime: 'nodejs24.x', Code: { ZipFile: '' }, Role: { 'Fn::GetAtt': ['Role', 'Arn'] } },
    },
    Mapping: {
      Type: 'AWS::Lambda::EventSourceMapping',
      Properties: { EventSourceArn: STREAM, FunctionName: { Ref: 'Reader' }, ...mapping },
    },
  };
  const assembly = { template: { Resources }, assets: {} };
  const template = new ResolvedTemplate(assembly.template);
  const mappings = readMappings(template, assembly);
  const leftOut = leftOutOf(template, assembly, {
    apis: [],
    services: [],
    secrets: [],
    handlers: [],
    mappings,
  });
  return { tables: readTables(template), mappings, leftOut };
}

async function start(options = {}, state = openSavedState()) {
  const { tables, mappings } = appWith(options);
  const table = new Table(tables[0], `http://127.0.0.1:${server.port}`);
  await table.delete();
  await table.createIfMissing();
  const reader = { isDown: false, attempts: 0, batches: [] };
  const host = {
    async invoke(_arn, event) {
      reader.attempts += 1;
      if (!reader.isDown) reader.batches.push(event.Records);
      return { ok: !reader.isDown };
    },
  };
  const logs = [];
  const clock = new Clock(state);
  const streams = new Streams({ host, clock, state, log: { runner: (line) => logs.push(line) } });
  streams.deploy(mappings);
  onTestFinished(() => {
    streams.stop();
    table.close();
  });
  const dynamoDb = new DynamoDb({ named: () => table }, streams);
  const call = (operation, input) => dynamoDb.call(operation, { TableName, ...input }).run();
  async function records() {
    await streams.deliver();
    return reader.batches.flat();
  }
  return {
    ...{ table, reader, logs, clock, streams, dynamoDb, call, records },
    put: (id, n = 0) => call('PutItem', { Item: marshall({ id, n }) }),
    changes: async () => (await records()).map((each) => `${each.eventName} ${each.dynamodb.Keys.id.S}`),
  };
}

const Key = (id) => marshall({ id });
const increment = (id) => ({
  TableName,
  Key: Key(id),
  UpdateExpression: 'ADD n :one',
  ExpressionAttributeValues: marshall({ ':one': 1 }),
});

test('each real change gives one record, and a write that changes nothing gives none', async () => {
  const { put, call, records } = await start();
  await put('a', 1);
  await put('a', 1);
  await call('UpdateItem', { ...increment('a'), ConditionExpression: 'attribute_not_exists(id)' });
  await call('UpdateItem', increment('a'));
  for (const _ of [1, 2]) await call('DeleteItem', { Key: Key('a') });
  const [one, two] = [1, 2].map((n) => marshall({ id: 'a', n }));
  expect((await records()).map(({ eventName, dynamodb: d }) => [eventName, d.OldImage, d.NewImage])).toEqual([
    ['INSERT', undefined, one],
    ['MODIFY', one, two],
    ['REMOVE', two, undefined],
  ]);
});

test.each([
  ['KEYS_ONLY', []],
  ['NEW_IMAGE', ['NewImage']],
  ['OLD_IMAGE', ['OldImage']],
])('the view %s has the images %j', async (view, images) => {
  const { put, records } = await start({ view });
  for (const n of [1, 2]) await put('a', n);
  const [, { dynamodb }] = await records();
  expect(Object.keys(dynamodb).filter((name) => name.endsWith('Image'))).toEqual(images);
});

test('batches and transactions give records, but not one that is cancelled or repeated', async () => {
  const { call, changes } = await start();
  const puts = ['a', 'b'].map((id) => ({ PutRequest: { Item: Key(id) } }));
  await call('BatchWriteItem', { RequestItems: { [TableName]: puts } });
  const TransactItems = [{ Update: increment('a') }, { Delete: { TableName, Key: Key('b') } }];
  const fails = { ConditionCheck: { TableName, Key: Key('c'), ConditionExpression: 'attribute_exists(id)' } };
  await call('TransactWriteItems', { TransactItems: [...TransactItems, fails] });
  expect(await changes()).toEqual(['INSERT a', 'INSERT b']);
  for (const _ of [1, 2]) await call('TransactWriteItems', { TransactItems, ClientRequestToken: 'once' });
  expect(await changes()).toEqual(['INSERT a', 'INSERT b', 'MODIFY a', 'REMOVE b']);
});

test('racing writes of one item arrive in order, each with its own images', async () => {
  const { call, records } = await start();
  const counts = Array.from({ length: 20 }, (_, n) => n);
  await Promise.all(
    counts.map((n) =>
      n % 2
        ? call('UpdateItem', increment('a'))
        : call('TransactWriteItems', { TransactItems: [{ Update: increment('a') }] }),
    ),
  );
  const all = (await records()).map(({ dynamodb }) => dynamodb);
  expect(all.map(({ OldImage, NewImage }) => [Number(OldImage?.n.N ?? 0), Number(NewImage.n.N)])).toEqual(
    counts.map((n) => [n, n + 1]),
  );
  const sequence = all.map(({ SequenceNumber }) => SequenceNumber);
  expect(sequence).toEqual([...new Set(sequence)].sort());
});

describe('a filter', () => {
  test('on the key spares other items every read and invocation', async () => {
    const mapping = filter({ dynamodb: { Keys: { id: { S: ['account'] } } } });
    const { table, dynamoDb, put, changes } = await start({ mapping });
    const send = vi.spyOn(table, 'send');
    await put('session');
    expect(send.mock.calls.map(([operation]) => operation)).toEqual(['PutItem']);
    await put('account');
    expect(await changes()).toEqual(['INSERT account']);
    expect(dynamoDb.capacity).toEqual({ readUnits: 0, writeUnits: 2 });
  });

  test('passes a record that matches every field of any one pattern', async () => {
    const mapping = filter(
      { eventName: ['MODIFY'], dynamodb: { NewImage: { n: { N: ['2', '3'] } } } },
      { dynamodb: { Keys: { id: { S: ['b'] } } } },
    );
    const { put, changes } = await start({ mapping });
    for (const n of [2, 3, 4]) await put('a', n);
    await put('b');
    expect(await changes()).toEqual(['MODIFY a', 'INSERT b']);
  });
});

describe('a reader that fails', () => {
  test('gets the same records again after a pause, in order and in batches', async () => {
    const { reader, clock, put, changes } = await start({ mapping: { BatchSize: 2 } });
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    reader.isDown = true;
    for (const id of 'abc') await put(id);
    reader.isDown = false;
    expect([await changes(), reader.attempts]).toEqual([[], 1]);
    clock.advance(1);
    expect(await changes()).toEqual(['INSERT a', 'INSERT b', 'INSERT c']);
    expect(reader.batches.map(({ length }) => length)).toEqual([2, 1]);
  });

  test('loses only the records that are a day old, and the log says so', async () => {
    const { reader, clock, logs, put, changes } = await start();
    reader.isDown = true;
    await put('old');
    clock.advance(60);
    await put('new');
    await changes();
    reader.isDown = false;
    clock.advance(86_400 - 60);
    expect(await changes()).toEqual(['INSERT new']);
    expect(logs).toEqual([expect.stringContaining('Reader did not take within 24 hours (1)')]);
  });

  test('gets its records after a restart on the same data folder', async () => {
    using folder = mkdtempDisposableSync(join(tmpdir(), 'baton-streams-'));
    const state = openSavedState(folder.path);
    const first = await start({}, state);
    await first.put('taken');
    await first.changes();
    first.reader.isDown = true;
    await first.put('waiting');
    first.streams.stop();
    state.close();
    const second = await start({}, openSavedState(folder.path));
    expect(await second.changes()).toEqual(['INSERT waiting']);
  });
});

test('a function that may not read the stream gets nothing until a reload grants it', async () => {
  const Action = ['dynamodb:DescribeStream', 'dynamodb:GetShardIterator', 'dynamodb:ListStreams'];
  const { streams, logs, put, changes } = await start({ Action });
  await put('a');
  expect(await changes()).toEqual([]);
  expect(logs).toEqual([expect.stringMatching(/AccessDenied.* Reader does not allow dynamodb:GetRecords/)]);
  streams.deploy(appWith().mappings);
  expect(await changes()).toEqual(['INSERT a']);
});

test('a mapping that is played is not among what is left out', () => {
  expect(appWith({ mapping: { MaximumRetryAttempts: -1 } }).leftOut).toEqual([]);
});

test.each([
  filter({ dynamodb: { Keys: { id: { S: [{ prefix: 'a' }] } } } }),
  filter({ $or: [{ eventName: ['INSERT'] }, { eventName: ['REMOVE'] }] }),
  filter({ eventName: 'INSERT' }),
  { FilterCriteria: { Filters: [{ Pattern: '{' }] } },
  { EventSourceArn: 'arn:aws:sqs:us-east-1:000000000000:jobs' },
  { FunctionName: 'imported' },
  { FunctionResponseTypes: ['ReportBatchItemFailures'] },
  { MaximumRetryAttempts: 0 },
  { Enabled: false },
])('a mapping with %j is left out, and named', (mapping) => {
  expect(appWith({ mapping })).toMatchObject({ mappings: [], leftOut: ['event source Mapping'] });
});
