// With BATON_TEST_TABLE=dynamodb-local, Amazon's own server answers in place of the runner's transactions.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocument } from '@aws-sdk/lib-dynamodb';
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { listen, replyWith } from '../../tools/local/loopback.ts';
import { openSavedState } from '../../tools/local/saved-state.ts';
import { DynamoDb } from '../../tools/local/stand-ins/dynamodb.ts';
import { startDynalite } from '../../tools/local/stand-ins/table.ts';
import { Tables } from '../../tools/local/stand-ins/tables.ts';
import { DYNAMODB_LOCAL } from '../support/table-server.ts';

const TableName = 'accounts';
const guestAnd = (AttributeName) => [
  { AttributeName: 'guest', KeyType: 'HASH' },
  { AttributeName, KeyType: 'RANGE' },
];
const server = await startDynalite();
const tables = new Tables(DYNAMODB_LOCAL ?? `http://127.0.0.1:${server.port}`, openSavedState(), console);
await tables.deploy([
  {
    TableName,
    BillingMode: 'PAY_PER_REQUEST',
    AttributeDefinitions: [{ AttributeName: 'id', AttributeType: 'S' }],
    KeySchema: [{ AttributeName: 'id', KeyType: 'HASH' }],
  },
  {
    TableName: 'visits',
    BillingMode: 'PAY_PER_REQUEST',
    AttributeDefinitions: ['guest', 'room', 'day'].map((AttributeName) => ({
      AttributeName,
      AttributeType: 'S',
    })),
    KeySchema: guestAnd('room'),
    LocalSecondaryIndexes: [
      { IndexName: 'by-day', KeySchema: guestAnd('day'), Projection: { ProjectionType: 'KEYS_ONLY' } },
    ],
  },
]);
const standIn = new DynamoDb(tables);
const answer = async (request) =>
  standIn.call(request.headers['x-amz-target'].split('.')[1], await json(request)).run();
const front = await listen(createServer(replyWith(answer, console.error)));
const endpoint = DYNAMODB_LOCAL ?? `http://127.0.0.1:${front.port}`;
const table = DynamoDBDocument.from(new DynamoDB({ endpoint }));
afterAll(async () => {
  tables.close();
  await front.close();
  await server.close();
});

const balances = async () =>
  Object.fromEntries((await table.scan({ TableName })).Items.map(({ id, coins }) => [id, coins]));
const write = (...TransactItems) => table.transactWrite({ TransactItems });
const put = (id, coins) => ({ Put: { TableName, Item: { id, coins } } });
const remove = (id) => ({ Delete: { TableName, Key: { id } } });
const check = (id, ConditionExpression) => ({
  ConditionCheck: { TableName, Key: { id }, ConditionExpression },
});
const add = (id, coins) => ({
  Update: {
    TableName,
    Key: { id },
    UpdateExpression: 'ADD coins :coins',
    ConditionExpression: 'coins >= :least',
    ExpressionAttributeValues: { ':coins': coins, ':least': -coins },
  },
});

beforeEach(() => write(put('ada', 10), put('bob', 0), remove('cy')));

test('all of a transaction is applied, and a check changes nothing', async () => {
  await write(
    check('ada', 'attribute_exists(id)'),
    check('nobody', 'attribute_not_exists(id)'),
    remove('bob'),
    put('cy', 1),
  );
  expect(await balances()).toEqual({ ada: 10, cy: 1 });
});

test('one failed condition undoes the rest, and the reasons are in order', async () => {
  const error = await write(
    put('cy', 1),
    remove('bob'),
    add('ada', -11),
    check('nobody', 'attribute_exists(id)'),
  ).catch((error) => error);
  expect(error.name).toBe('TransactionCanceledException');
  expect(error.CancellationReasons.map(({ Code }) => Code)).toEqual([
    'None',
    'None',
    'ConditionalCheckFailed',
    'ConditionalCheckFailed',
  ]);
  expect(await balances()).toEqual({ ada: 10, bob: 0 });
});

test('two operations on one item are refused', async () => {
  await expect(write(put('ada', 1), remove('ada'))).rejects.toMatchObject({ name: 'ValidationException' });
});

test('a repeated request is applied once', async () => {
  const request = { ClientRequestToken: 'once', TransactItems: [add('ada', -1), add('bob', 1)] };
  for (const _ of [1, 2]) await table.transactWrite(request);
  expect(await balances()).toEqual({ ada: 9, bob: 1 });
});

test('a token is refused for another request, but a cancelled request may be sent again', async () => {
  const send = (ClientRequestToken, part) =>
    table.transactWrite({ ClientRequestToken, TransactItems: [part] });
  await send('used', add('ada', -1));
  await expect(send('used', add('ada', -2))).rejects.toMatchObject({
    name: 'IdempotentParameterMismatchException',
  });
  await expect(send('early', add('bob', -1))).rejects.toMatchObject({ name: 'TransactionCanceledException' });
  await write(put('bob', 5));
  await send('early', add('bob', -1));
  expect(await balances()).toEqual({ ada: 9, bob: 4 });
});

test('a failed condition can bring back the item that it met', async () => {
  const Update = { ...add('ada', -11).Update, ReturnValuesOnConditionCheckFailure: 'ALL_OLD' };
  await expect(write({ Update })).rejects.toMatchObject({
    CancellationReasons: [{ Item: { coins: { N: '10' } } }],
  });
});

test.each([
  { UpdateExpression: undefined },
  { UpdateExpression: 'ADD coins' },
  { ExpressionAttributeNames: { '#unused': 'a' } },
  { ExpressionAttributeNames: {} },
])('an update with %o is refused, and not cancelled', async (flaw) => {
  await expect(write(put('cy', 1), { Update: { ...add('ada', 1).Update, ...flaw } })).rejects.toMatchObject({
    name: 'ValidationException',
  });
  expect(await balances()).toEqual({ ada: 10, bob: 0 });
});

test('a scan never sees a write that is then undone', async () => {
  const seen = await Promise.all(
    Array.from({ length: 15 }, async () => {
      const cancelled = expect(write(put('cy', 1), add('ada', -11))).rejects.toThrow(/cancelled/);
      return (await Promise.all([balances(), cancelled]))[0];
    }),
  );
  expect(seen).toEqual(Array(15).fill({ ada: 10, bob: 0 }));
});

describe.skipIf(DYNAMODB_LOCAL)('the stand-in', () => {
  test('counts two units for each one of a plain call', async () => {
    const { readUnits, writeUnits } = standIn.capacity;
    await write(add('ada', -1), put('cy', 'x'.repeat(1500)));
    await table.transactGet({ TransactItems: [{ Get: { TableName, Key: { id: 'ada' } } }] });
    expect(standIn.capacity).toEqual({ readUnits: readUnits + 2, writeUnits: writeUnits + 6 });
  });

  test('lets a transaction pass one that is busy with other items', async () => {
    const [reached, released] = [Promise.withResolvers(), Promise.withResolvers()];
    vi.spyOn(tables.named(TableName), 'send').mockImplementationOnce(async function (...call) {
      reached.resolve();
      await released.promise;
      return this.send(...call);
    });
    const slow = write(add('ada', 1));
    await reached.promise;
    await write(add('bob', 1));
    released.resolve();
    await slow;
    expect(await balances()).toEqual({ ada: 11, bob: 1 });
  });
});

test('no reader sees half of a transfer, and no coin is made or lost', async () => {
  const TransactItems = ['ada', 'bob', 'nobody'].map((id) => ({ Get: { TableName, Key: { id } } }));
  const totals = await Promise.all(
    Array.from({ length: 15 }, async () => {
      await write(add('bob', 1), add('ada', -1)).catch(({ name }) =>
        expect(name).toBe('TransactionCanceledException'),
      );
      const { Responses } = await table.transactGet({ TransactItems });
      return Responses[0].Item.coins + Responses[1].Item.coins;
    }),
  );
  expect(new Set(totals)).toEqual(new Set([10]));
  expect(await balances()).toEqual({ ada: 0, bob: 10 });
});

test('a query of a local index gives whole items while one is put or deleted', async () => {
  const listVisits = (guest) =>
    table.query({
      TableName: 'visits',
      IndexName: 'by-day',
      Select: 'ALL_ATTRIBUTES',
      KeyConditionExpression: 'guest = :guest',
      ExpressionAttributeValues: { ':guest': guest },
    });
  // The gap is a turn or two of the event loop wide, so the query comes at each distance from the write.
  for (let round = 0; round < 60; round++) {
    const Key = { guest: `guest ${round}`, room: '1' };
    const Item = { ...Key, day: 'Monday', isPaid: true };
    for (const write of [
      () => table.put({ TableName: 'visits', Item }),
      () => table.delete({ TableName: 'visits', Key }),
    ]) {
      const writing = write();
      for (let turn = 0; turn < round % 6; turn++) await setImmediate();
      expect([[], [Item]]).toContainEqual((await listVisits(Key.guest)).Items);
      await writing;
    }
  }
});
