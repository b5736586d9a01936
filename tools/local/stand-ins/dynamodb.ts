import { hash } from 'node:crypto';
import { json, type Reply } from '../loopback.ts';
import { awsError, type Call, type NotServed } from './service.ts';
import { failedCondition, type Item, type Table } from './table.ts';
import { READS, type TableInput, tableAccess } from './table-access.ts';
import type { Tables } from './tables.ts';
import { type Step, transactGet, transactWrite } from './transactions.ts';

type BatchWrite = { PutRequest?: TableInput; DeleteRequest?: TableInput }[];

interface Input extends TableInput {
  RequestItems?: Record<string, BatchWrite | (TableInput & { Keys?: Item[] })>;
  TransactItems?: Record<string, TableInput>[];
  ClientRequestToken?: string;
}

const SERVED =
  /^((Get|Put|Update|Delete)Item|Query|Scan|Batch(Get|Write)Item|Transact(Get|Write)Items|DescribeTable)$/;

/** The reads and writes that a call is made of. */
function partsOf(operation: string, input: Input): Omit<Step, 'table'>[] {
  if (input.TransactItems) {
    return input.TransactItems.flatMap(Object.entries).map(([kind, part]) => ({
      operation: `${kind}Item`,
      input: part,
    }));
  }
  if (!input.RequestItems) return [{ operation, input }];
  return Object.entries(input.RequestItems).flatMap(([TableName, request]) => {
    const parts = Array.isArray(request)
      ? request.map((write) => write.PutRequest ?? write.DeleteRequest)
      : (request.Keys ?? []).map((Key) => ({ ...request, Key }));
    return parts.map((part) => ({ operation, input: { ...part, TableName } }));
  });
}

/** A table may be given by its ARN. */
const nameOf = (table = ''): string => table.replace(/^arn:.*:table\//, '');

function partitionKeyOf({ table: { spec }, input }: Step): string {
  const index = spec.GlobalSecondaryIndexes?.find(({ IndexName }) => IndexName === input.IndexName);
  return (index ?? spec).KeySchema[0]?.AttributeName ?? '';
}

/** Passes calls on to the table server, and adds up the capacity that it reports. */
export class DynamoDb {
  readonly capacity = { readUnits: 0, writeUnits: 0 };
  readonly #tables: Tables;
  readonly #running = new Set<Promise<Reply>>();
  /** Digests of the transactions that have been applied, which a retry must not apply again. */
  readonly #committed = new Set<string>();
  #lastAlone: Promise<unknown> = Promise.resolve();

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  call(operation: string, input: Input): Call | NotServed {
    if (!SERVED.test(operation)) return { notServed: `DynamoDB's ${operation}` };
    const steps: Step[] = [];
    for (const part of partsOf(operation, input)) {
      const TableName = nameOf(part.input.TableName);
      const table = this.#tables.named(TableName);
      if (!table) return { notServed: `the table "${TableName}", which the app does not create` };
      steps.push({ ...part, input: { ...part.input, TableName }, table });
    }
    return {
      service: 'dynamodb',
      operation,
      needs: steps.map((step) =>
        tableAccess(step.operation, step.input, partitionKeyOf(step), input.TransactItems && operation),
      ),
      run: () => this.#run(operation, input, steps),
    };
  }

  #run(operation: string, input: Input, steps: Step[]): Reply | Promise<Reply> {
    const [first] = steps;
    if (!first) return awsError('ValidationException', `${operation} needs at least one item.`);
    if (operation === 'TransactGetItems') return this.alone(() => transactGet(steps));
    if (operation === 'TransactWriteItems') return this.alone(() => this.#commit(steps, input));
    const sent = input.RequestItems ? input : first.input;
    const reply = this.#lastAlone.then(() => this.#forward(first.table, operation, sent));
    this.#running.add(reply);
    return reply.finally(() => this.#running.delete(reply));
  }

  /** Does work that no other call may see half of, or disturb. */
  alone<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = Promise.allSettled([this.#lastAlone, ...this.#running]).then(work);
    this.#lastAlone = Promise.allSettled([result]);
    return result;
  }

  async #commit(steps: Step[], input: Input): Promise<Reply> {
    const digest = input.ClientRequestToken && hash('sha256', JSON.stringify(input));
    if (digest && this.#committed.has(digest)) return json(200, {});
    const reply = await transactWrite(steps);
    if (digest && reply.status === 200) this.#committed.add(digest);
    return reply;
  }

  async #forward(table: Table, operation: string, input: Input): Promise<Reply> {
    const { status, output } = await table.send(operation, { ReturnConsumedCapacity: 'TOTAL', ...input });
    const { ConsumedCapacity, ...rest } = output;
    // A failed condition reports nothing, but AWS bills it at one unit or more.
    const unreported = failedCondition(output) ? 1 : 0;
    const kind = READS.includes(operation) ? 'readUnits' : 'writeUnits';
    this.capacity[kind] += ConsumedCapacity?.CapacityUnits ?? unreported;
    return json(status, input.ReturnConsumedCapacity ? output : rest);
  }
}
