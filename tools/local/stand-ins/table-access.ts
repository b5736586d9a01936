import type { Access } from '../iam.ts';
import { arn } from '../template/names.ts';
import type { Item } from './table.ts';

export interface TableInput {
  TableName?: string;
  IndexName?: string;
  Key?: Item;
  Item?: Item;
  Select?: string;
  ReturnValues?: string;
  ReturnConsumedCapacity?: string;
  ProjectionExpression?: string;
  KeyConditionExpression?: string;
  ConditionExpression?: string;
  FilterExpression?: string;
  UpdateExpression?: string;
  ExpressionAttributeNames?: Record<string, string>;
  ExpressionAttributeValues?: Item;
  // The older forms of the expressions.
  AttributesToGet?: string[];
  AttributeUpdates?: object;
  Expected?: object;
  KeyConditions?: Record<string, { AttributeValueList?: Item[string][] }>;
  QueryFilter?: object;
  ScanFilter?: object;
}

export const READS = ['GetItem', 'BatchGetItem', 'Query', 'Scan'];
/** The first step of a path: a name that is no value, nested step or function. */
const TOP_LEVEL_NAME = /(?<![\w:.#])#?[A-Za-z_]\w*\b(?!\s*\()|(?<![\w.])#\d\w*/g;
const KEYWORD = /^(AND|OR|NOT|BETWEEN|IN|SET|REMOVE|ADD|DELETE)$/i;

function attributesNamedIn(input: TableInput): string[] {
  const expressions = [
    input.ProjectionExpression,
    input.KeyConditionExpression,
    input.ConditionExpression,
    input.FilterExpression,
    input.UpdateExpression,
  ];
  const names = (expressions.join(' , ').match(TOP_LEVEL_NAME) ?? [])
    .filter((name) => !KEYWORD.test(name))
    .map((name) => input.ExpressionAttributeNames?.[name] ?? name);
  const { Key, Item, AttributeUpdates, Expected, KeyConditions, QueryFilter, ScanFilter } = input;
  const maps = [Key, Item, AttributeUpdates, Expected, KeyConditions, QueryFilter, ScanFilter];
  return [...maps.flatMap((map) => Object.keys(map ?? {})), ...(input.AttributesToGet ?? []), ...names];
}

function leadingKeys(input: TableInput, partitionKey: string): string[] | undefined {
  const isKey = (name: string): boolean => (input.ExpressionAttributeNames?.[name] ?? name) === partitionKey;
  const equalities = [...(input.KeyConditionExpression ?? '').matchAll(/([#:\w]+)\s*=\s*([#:\w]+)/g)];
  const sides = equalities.map((match) => match.slice(1)).find((each) => each.some(isKey));
  const value =
    (input.Key ?? input.Item)?.[partitionKey] ??
    input.KeyConditions?.[partitionKey]?.AttributeValueList?.[0] ??
    input.ExpressionAttributeValues?.[sides?.find((side) => side.startsWith(':')) ?? ''];
  return value && Object.values(value).map(String);
}

/** A read that sends no `Select` is judged by the one that it implies. */
function selectOf(input: TableInput): string {
  if (input.Select) return input.Select;
  if (input.ProjectionExpression || input.AttributesToGet) return 'SPECIFIC_ATTRIBUTES';
  return input.IndexName ? 'ALL_PROJECTED_ATTRIBUTES' : 'ALL_ATTRIBUTES';
}

/** What IAM is asked about one read or write. */
export function tableAccess(
  operation: string,
  input: TableInput,
  partitionKey: string,
  transaction?: string,
): Access {
  const isRead = READS.includes(operation);
  return {
    action: `dynamodb:${operation}`,
    resource: arn(
      'dynamodb',
      `table/${input.TableName}${input.IndexName ? `/index/${input.IndexName}` : ''}`,
    ),
    context: {
      'dynamodb:Attributes': attributesNamedIn(input),
      'dynamodb:EnclosingOperation': transaction ? [transaction] : undefined,
      // A query whose key was not found must not pass as one that names no key.
      'dynamodb:LeadingKeys': leadingKeys(input, partitionKey) ?? (operation === 'Query' ? [''] : []),
      'dynamodb:Select': isRead ? [selectOf(input)] : undefined,
      'dynamodb:ReturnValues': isRead ? undefined : [input.ReturnValues ?? 'NONE'],
    },
  };
}
