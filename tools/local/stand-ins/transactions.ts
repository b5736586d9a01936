// dynalite has no transactions. These run one item at a time, so the caller must keep all other calls out.
import { json, type Reply } from '../loopback.ts';
import { awsError } from './service.ts';
import { failedCondition, type Item, type Table, type TableReply } from './table.ts';
import type { TableInput } from './table-access.ts';

/** One read or write of a call. */
export interface Step {
  /** As IAM names it, such as `PutItem` or `ConditionCheckItem`. */
  readonly operation: string;
  readonly input: TableInput & { ReturnValuesOnConditionCheckFailure?: string };
  readonly table: Table;
}

interface Reason {
  readonly Code: string;
  readonly Message?: string;
  readonly Item?: Item;
}

const MAX_STEPS = 100;

function keyOf({ input, table }: Step): object {
  const item = input.Key ?? input.Item ?? {};
  const names = table.spec.KeySchema.map(({ AttributeName }) => AttributeName);
  return { TableName: input.TableName, Key: Object.fromEntries(names.map((name) => [name, item[name]])) };
}

function refusalOf(steps: readonly Step[]): Reply | undefined {
  if (steps.length > MAX_STEPS)
    return awsError('ValidationException', `A transaction has at most ${MAX_STEPS} items.`);
  if (new Set(steps.map((step) => JSON.stringify(keyOf(step)))).size === steps.length) return undefined;
  return awsError(
    'ValidationException',
    'Transaction request cannot include multiple operations on one item',
  );
}

/** Makes the step's item what it was, or absent. With the step's own condition, that is a check and no change. */
function putBack(step: Step, Item: Item | undefined, condition: object = {}): Promise<TableReply> {
  const { TableName } = step.input;
  return Item
    ? step.table.send('PutItem', { ...condition, TableName, Item })
    : step.table.send('DeleteItem', { ...condition, ...keyOf(step) });
}

function reasonOf({ status, output }: TableReply, { input }: Step, before: Item | undefined): Reason {
  if (status === 200) return { Code: 'None' };
  if (!failedCondition(output)) return { Code: 'ValidationError', Message: output.message };
  const Item = input.ReturnValuesOnConditionCheckFailure === 'ALL_OLD' ? before : undefined;
  return { Code: 'ConditionalCheckFailed', Message: output.message, Item };
}

export async function transactWrite(steps: readonly Step[]): Promise<Reply> {
  const refusal = refusalOf(steps);
  if (refusal) return refusal;
  const done: { step: Step; before?: Item; reason: Reason }[] = [];
  for (const step of steps) {
    const { operation, input, table } = step;
    const before = (await table.send('GetItem', keyOf(step))).output.Item;
    const reply = await (operation === 'ConditionCheckItem'
      ? putBack(step, before, input)
      : table.send(operation, input));
    done.push({ step, before, reason: reasonOf(reply, step, before) });
  }
  const CancellationReasons = done.map(({ reason }) => reason);
  if (CancellationReasons.every(({ Code }) => Code === 'None')) return json(200, {});
  for (const { step, before } of done) await putBack(step, before);
  const Message = `Transaction cancelled [${CancellationReasons.map(({ Code }) => Code).join(', ')}]`;
  return json(400, { __type: 'TransactionCanceledException', Message, CancellationReasons });
}

export async function transactGet(steps: readonly Step[]): Promise<Reply> {
  const refusal = refusalOf(steps);
  if (refusal) return refusal;
  const replies = await Promise.all(steps.map(({ table, input }) => table.send('GetItem', input)));
  const failed = replies.find(({ status }) => status !== 200);
  return failed
    ? json(failed.status, failed.output)
    : json(200, { Responses: replies.map(({ output }) => output) });
}
