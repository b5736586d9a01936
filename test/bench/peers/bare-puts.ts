import { randomUUID } from 'node:crypto';
import { DynamoDBClient, PutItemCommand } from '@aws-sdk/client-dynamodb';

const client = new DynamoDBClient();

/** Writes `count` copies of an item under new keys, `lanes` at a time, with no condition. */
export async function handler({ item, count, lanes }) {
  let left = count;
  async function lane() {
    while (left-- > 0) {
      const Item = { ...item, pk: { S: randomUUID() } };
      await client.send(new PutItemCommand({ TableName: process.env.TABLE_NAME, Item }));
    }
  }
  await Promise.all(Array.from({ length: lanes }, lane));
  return {};
}
