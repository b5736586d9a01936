import { BatchGetItemCommand } from '@aws-sdk/client-dynamodb';
import { errorName } from '../../contract/errors.ts';
import { log } from '../audit/log.ts';
import { sendOptions } from '../aws/deadline.ts';
import { together } from '../together.ts';
import type { ItemKey } from './item-keys.ts';
import { answered, client, fromRaw, getItem, rawKey, tableName } from './table.ts';

/** During an upgrade or a rollback, a function can run for a moment with a role that lacks this call. */
function unlessDenied(error: unknown): undefined {
  if (errorName(error) !== 'AccessDeniedException') throw error;
  log.warn('dynamodb:BatchGetItem was denied, so each item is read by itself');
}

/** Consistent reads of up to 100 different keys in one call. Gives the items that exist, in any order. */
export async function getItems<Item>(keys: readonly ItemKey[]): Promise<(Item & ItemKey)[]> {
  const table = tableName();
  const command = new BatchGetItemCommand({
    RequestItems: { [table]: { Keys: keys.map(rawKey), ConsistentRead: true } },
  });
  const output = await answered(client.send(command, sendOptions()).catch(unlessDenied));
  const found = (output?.Responses?.[table] ?? []).map(fromRaw<Item & ItemKey>);
  // A throttled batch succeeds with keys left out, which the SDK does not retry. They must not pass for absent.
  const unread = output ? (output.UnprocessedKeys?.[table]?.Keys ?? []).map(fromRaw<ItemKey>) : keys;
  const late = await together(unread.map((key) => getItem<Item & ItemKey>(key)));
  return [...found, ...late.filter((item) => item !== undefined)];
}
