// What the app knows of each account, from Baton's user events. It holds nothing about the person but their id.
import {
  ConditionalCheckFailedException,
  type ConditionCheck,
  DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
} from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import type { UserEvent } from 'baton-auth';

const client = new DynamoDBClient();
const TableName = process.env.ACCOUNTS_TABLE_NAME;

export interface Account {
  /** That of the latest event, or 0 before the first. */
  readonly version: number;
  /** If that event was a deletion, when it arrived, in seconds since 1970. */
  readonly deletedAt?: number;
}

/** An event can come twice, or after a later one. It then changes nothing. */
export async function recordEvent({ type, userId, version }: UserEvent): Promise<void> {
  try {
    await client.send(
      new PutItemCommand({
        TableName,
        Item: marshall({ userId, version, ...(type === 'deleted' && { deletedAt: Date.now() / 1000 }) }),
        ConditionExpression: 'attribute_not_exists(userId) OR version < :version',
        ExpressionAttributeValues: marshall({ ':version': version }),
      }),
    );
  } catch (error) {
    if (!(error instanceof ConditionalCheckFailedException)) throw error;
  }
}

export async function getAccount(userId: string): Promise<Account> {
  const Key = marshall({ userId });
  const { Item = {} } = await client.send(new GetItemCommand({ TableName, Key, ConsistentRead: true }));
  const { version = 0, deletedAt } = unmarshall(Item);
  return { version, deletedAt };
}

/** Cancels its transaction if an event has been recorded since the account was read. */
export const isUnchanged = (userId: string, { version }: Account): ConditionCheck => ({
  TableName,
  Key: marshall({ userId }),
  ConditionExpression: 'attribute_not_exists(userId) OR version = :version',
  ExpressionAttributeValues: marshall({ ':version': version }),
});
