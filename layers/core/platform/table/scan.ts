import { ScanCommand } from '@aws-sdk/client-dynamodb';
import { sendOptions } from '../aws/deadline.ts';
import type { ItemKey } from './item-keys.ts';
import { answered, client, fromRaw, placeholders, rawKey, tableName } from './table.ts';

interface Scan {
  readonly sortKey: string;
  readonly after: ItemKey | undefined;
  /** How many items of any kind to look at. */
  readonly limit: number;
  /** Chooses the table whose name is the service's own and then this. */
  readonly tableSuffix?: string;
}

/** One consistent step through the whole table, for the items with one sort key. `next` is absent at the end. */
export async function scanStep<Item>(scan: Scan): Promise<{ items: (Item & ItemKey)[]; next?: ItemKey }> {
  const filter = '#sk = :sortKey';
  const command = new ScanCommand({
    TableName: tableName() + (scan.tableSuffix ?? ''),
    ConsistentRead: true,
    Limit: scan.limit,
    ExclusiveStartKey: scan.after && rawKey(scan.after),
    FilterExpression: filter,
    ...placeholders(filter, { sortKey: scan.sortKey }),
  });
  const { Items = [], LastEvaluatedKey } = (await answered(client.send(command, sendOptions()))) ?? {};
  return { items: Items.map(fromRaw<Item & ItemKey>), next: LastEvaluatedKey && fromRaw(LastEvaluatedKey) };
}
