// The local runner brings each event once and on time. To repeat and reorder them, this calls the function itself.
import { once } from 'node:events';
import type { Server } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import {
  DynamoDB,
  DynamoDBClient,
  TransactionCanceledException,
  TransactWriteItemsCommand,
} from '@aws-sdk/client-dynamodb';
import { marshall } from '@aws-sdk/util-dynamodb';
import type { UserEvent } from 'baton-auth';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { MAX_CHARACTERS, MAX_NOTES } from '../common/note.ts';

const dynalite: (options: object) => Server = createRequire(import.meta.url)('dynalite');
const server = dynalite({ createTableMs: 0 }).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => void server.close());

for (const [name, value] of Object.entries({
  AWS_ENDPOINT_URL_DYNAMODB: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
  AWS_REGION: 'us-east-1',
  AWS_PROFILE: undefined,
  AWS_ACCESS_KEY_ID: 'local',
  AWS_SECRET_ACCESS_KEY: 'local',
  TABLE_NAME: 'notes',
  ACCOUNTS_TABLE_NAME: 'accounts',
})) {
  vi.stubEnv(name, value);
}
// These read the environment as they load.
const { handler } = await import('../api/user-events.ts');
const { getAccount } = await import('../api/accounts.ts');
const { addNote, listNotes } = await import('../api/store.ts');

const dynamo = new DynamoDB();
for (const [TableName, keys] of Object.entries({ notes: ['userId', 'id'], accounts: ['userId'] })) {
  await dynamo.createTable({
    TableName,
    BillingMode: 'PAY_PER_REQUEST',
    AttributeDefinitions: keys.map((AttributeName) => ({ AttributeName, AttributeType: 'S' })),
    KeySchema: keys.map((AttributeName, index) => ({ AttributeName, KeyType: index ? 'RANGE' : 'HASH' })),
  });
}

function store(userId: string, text: string, accountVersion?: number) {
  const note = { userId, id: crypto.randomUUID(), text, createdAt: '', accountVersion };
  return dynamo.putItem({ TableName: 'notes', Item: marshall(note, { removeUndefinedValues: true }) });
}

const deliver = (userId: string, type: UserEvent['type'], version: number) =>
  handler({ type, userId, version } as UserEvent);

test('a deletion erases notes that fill several pages, and a repeat finishes what is left', async () => {
  await Promise.all(
    Array.from({ length: MAX_NOTES + 1 }, () => store('ada', '📝'.repeat(MAX_CHARACTERS), 1)),
  );
  await deliver('ada', 'deleted', 2);
  expect(await listNotes('ada')).toHaveLength(0);

  const account = await getAccount('ada');
  await store('ada', 'Left by a try that failed');
  await deliver('ada', 'deleted', 2);
  expect(await listNotes('ada')).toEqual([]);
  expect(await getAccount('ada')).toEqual(account);
});

test('an update that comes after the deletion does not reopen the account', async () => {
  await deliver('bob', 'deleted', 3);
  await deliver('bob', 'updated', 2);
  expect(await getAccount('bob')).toEqual({ version: 3, deletedAt: expect.any(Number) });
});

test('a deletion that comes after the id is back erases only the earlier notes', async () => {
  await store('cy', 'Before', 1);
  await deliver('cy', 'created', 3);
  await store('cy', 'After', 3);
  expect(await listNotes('cy')).toHaveLength(2);

  await deliver('cy', 'deleted', 2);
  expect(await listNotes('cy')).toMatchObject([{ text: 'After' }]);
  expect(await getAccount('cy')).toEqual({ version: 3 });
});

test('a note that is on its way when the account is erased is not stored', async () => {
  const send: (command: unknown) => Promise<unknown> = DynamoDBClient.prototype.send as never;
  // dynalite has no transactions. This plays one, just after the erasure.
  onTestFinished(() => void vi.restoreAllMocks());
  vi.spyOn(DynamoDBClient.prototype, 'send').mockImplementation(async (command) => {
    if (!(command instanceof TransactWriteItemsCommand)) return send.call(dynamo, command);
    await deliver('di', 'deleted', 1);
    const steps = command.input.TransactItems ?? [];
    for (const { ConditionCheck } of steps) {
      if (!ConditionCheck) continue;
      await dynamo.updateItem(ConditionCheck).catch(() => {
        throw new TransactionCanceledException({ message: 'A condition failed.', $metadata: {} });
      });
    }
    for (const { Put } of steps) if (Put) await dynamo.putItem(Put);
  });

  expect(await addNote('di', 0, { id: crypto.randomUUID(), text: 'Late' })).toBeUndefined();
  expect(await listNotes('di')).toEqual([]);
});
