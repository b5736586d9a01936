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
  return [...Object.keys({ ...input.Key, ...input.Item }), ...names];
}

function leadingKeys(input: TableInput, partitionKey: string): string[] {
  const equalities = [...(input.KeyConditionExpression ?? '').matchAll(/([#\w]+)\s*=\s*(:\w+)/g)];
  const [, , placeholder = ''] =
    equalities.find(([, name = '']) => (input.ExpressionAttributeNames?.[name] ?? name) === partitionKey) ??
    [];
  const value = (input.Key ?? input.Item)?.[partitionKey] ?? input.ExpressionAttributeValues?.[placeholder];
  return Object.values(value ?? {}).map(String);
}

/** A read that sends no `Select` is judged by the one that it implies. */
function selectOf(input: TableInput): string {
  if (input.Select) return input.Select;
  if (input.ProjectionExpression) return 'SPECIFIC_ATTRIBUTES';
  return input.IndexName ? 'ALL_PROJECTED_ATTRIBUTES' : 'ALL_ATTRIBUTES';
}

/** What IAM is asked about one read or write. */
export function tableAccess(operation: string, input: TableInput, partitionKey: string): Access {
  const isRead = READS.includes(operation);
  return {
    action: `dynamodb:${operation}`,
    resource: arn(
      'dynamodb',
      `table/${input.TableName}${input.IndexName ? `/index/${input.IndexName}` : ''}`,
    ),
    context: {
      'dynamodb:Attributes': attributesNamedIn(input),
      'dynamodb:LeadingKeys': leadingKeys(input, partitionKey),
      'dynamodb:Select': isRead ? [selectOf(input)] : undefined,
      'dynamodb:ReturnValues': isRead ? undefined : [input.ReturnValues ?? 'NONE'],
    },
  };
}
