import {
  type AttributeValue,
  DeleteItemCommand,
  DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  QueryCommand,
  UpdateItemCommand,
} from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { errorName, Unavailable } from '../../contract/errors.ts';
import { clientConfig } from '../aws/client-config.ts';
import { sendOptions } from '../aws/deadline.ts';
import { settings } from '../settings.ts';
import { inBatches } from '../together.ts';
import type { ItemKey } from './item-keys.ts';

/** Stored as `v` on every item. */
export const ITEM_FORMAT = 1;

type RawItem = Record<string, AttributeValue>;
type Values = Readonly<Record<string, unknown>>;

/** In expressions `#name` is the attribute `name`, and `:name` the entry `name` of `values`. */
export interface Condition {
  readonly condition?: string;
  readonly values?: Values;
}

export interface Update extends Condition {
  readonly update: string;
  /** @default 'ALL_NEW' */
  readonly returning?: 'ALL_NEW' | 'ALL_OLD' | 'NONE';
}

export interface Query {
  readonly keyCondition: string;
  readonly values: Values;
  readonly index?: string;
  /** Has a local index fetch whole items from the table. */
  readonly wholeItems?: boolean;
  /** A global index offers nothing else. */
  readonly eventuallyConsistent?: boolean;
}

export const client = new DynamoDBClient(clientConfig());
export const tableName = (): string => settings<{ tableName: string }>().tableName;

const toRaw = (item: object): RawItem => marshall(item, { removeUndefinedValues: true });
export const rawKey = ({ pk, sk }: ItemKey): RawItem => ({ pk: { S: pk }, sk: { S: sk } });

export function fromRaw<Item>(raw: RawItem): Item {
  const item = unmarshall(raw);
  if (item.v > ITEM_FORMAT) throw new Unavailable(`A table item has format ${item.v}, from a later release.`);
  return item as Item;
}

interface Placeholders {
  ExpressionAttributeNames?: Record<string, string>;
  ExpressionAttributeValues?: RawItem;
}

/** DynamoDB refuses placeholders that no expression uses, and empty maps of them. */
export function placeholders(expressions = '', values: Values = {}): Placeholders {
  const bind = <Value>(
    pattern: RegExp,
    lookUp: (name: string) => Value,
  ): Record<string, Value> | undefined => {
    const found = expressions.match(pattern);
    return found ? Object.fromEntries(found.map((mark) => [mark, lookUp(mark.slice(1))])) : undefined;
  };
  const usedValues = bind(/:\w+/g, (name) => values[name]);
  return {
    ExpressionAttributeNames: bind(/#\w+/g, (name) => name),
    ExpressionAttributeValues: usedValues && toRaw(usedValues),
  };
}

/** Gives undefined for a failed condition; any other failure is an outage. */
export async function answered<Output>(call: Promise<Output>): Promise<Output | undefined> {
  try {
    return await call;
  } catch (cause) {
    if (errorName(cause) === 'ConditionalCheckFailedException') return undefined;
    throw new Unavailable('The table did not answer.', { cause });
  }
}

interface Read {
  /** The attributes to read, if not all. */
  readonly only?: readonly string[];
  /** Chooses the table whose name is the service's own and then this. */
  readonly tableSuffix?: string;
}

/** A consistent read. */
export async function getItem<Item>(
  key: ItemKey,
  { only, tableSuffix = '' }: Read = {},
): Promise<Item | undefined> {
  const projection = only?.map((name) => `#${name}`).join(', ');
  const command = new GetItemCommand({
    TableName: tableName() + tableSuffix,
    Key: rawKey(key),
    ConsistentRead: true,
    ProjectionExpression: projection,
    ...placeholders(projection),
  });
  const output = await answered(client.send(command, sendOptions()));
  return output?.Item && fromRaw(output.Item);
}

/** Says whether the condition held. */
export async function putItem(key: ItemKey, item: object, only: Condition = {}): Promise<boolean> {
  const command = new PutItemCommand({
    TableName: tableName(),
    Item: toRaw({ ...item, ...key, v: ITEM_FORMAT }),
    ConditionExpression: only.condition,
    ...placeholders(only.condition, only.values),
  });
  return (await answered(client.send(command, sendOptions()))) !== undefined;
}

/** Gives the item, or undefined if the condition failed. `:format` is always at hand. */
export async function updateItem<Item>(key: ItemKey, change: Update): Promise<Item | undefined> {
  const { update, condition, values, returning = 'ALL_NEW' } = change;
  const command = new UpdateItemCommand({
    TableName: tableName(),
    Key: rawKey(key),
    UpdateExpression: update,
    ConditionExpression: condition,
    ReturnValues: returning,
    ...placeholders(`${update} ${condition ?? ''}`, { ...values, format: ITEM_FORMAT }),
  });
  const output = await answered(client.send(command, sendOptions()));
  return output && fromRaw(output.Attributes ?? {});
}

export async function deleteItem(key: ItemKey, only: Condition = {}): Promise<void> {
  const command = new DeleteItemCommand({
    TableName: tableName(),
    Key: rawKey(key),
    ConditionExpression: only.condition,
    ...placeholders(only.condition, only.values),
  });
  await answered(client.send(command, sendOptions()));
}

export async function* queryPages<Item>(query: Query): AsyncGenerator<(Item & ItemKey)[]> {
  let startKey: RawItem | undefined;
  do {
    const command = new QueryCommand({
      TableName: tableName(),
      IndexName: query.index,
      KeyConditionExpression: query.keyCondition,
      ConsistentRead: !query.eventuallyConsistent,
      Select: query.wholeItems ? 'ALL_ATTRIBUTES' : undefined,
      ExclusiveStartKey: startKey,
      ...placeholders(query.keyCondition, query.values),
    });
    const output = await answered(client.send(command, sendOptions()));
    yield (output?.Items ?? []).map(fromRaw<Item & ItemKey>);
    startKey = output?.LastEvaluatedKey;
  } while (startKey);
}

/** The items of a partition whose sort keys start with a prefix. */
export const startingWith = (pk: string, prefix: string): Query => ({
  keyCondition: '#pk = :pk AND begins_with(#sk, :prefix)',
  values: { pk, prefix },
});

export const queryAll = async <Item>(query: Query): Promise<(Item & ItemKey)[]> =>
  (await Array.fromAsync(queryPages<Item>(query))).flat();

export async function deleteMatching(query: Query): Promise<void> {
  for await (const page of queryPages<object>(query)) await inBatches(page, (item) => deleteItem(item));
}

/** TTL wants seconds; all other stored times are milliseconds. */
export const ttlAt = (time: number): number => Math.ceil(time / 1000);
