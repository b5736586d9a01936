import { createRequire } from 'node:module';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { inject } from 'vitest';
import { localConfig } from '../../tools/local/config.ts';
import { json } from '../../tools/local/loopback.ts';
import { DynamoDb } from '../../tools/local/stand-ins/dynamodb.ts';
import { Table } from '../../tools/local/stand-ins/table.ts';
import { ResolvedTemplate } from '../../tools/local/template/resolve.ts';
import { readTables } from '../../tools/local/template/table.ts';
import { assemblyFor } from './assembly.ts';

/** Where Amazon's own server listens, in the run that uses it. */
export const DYNAMODB_LOCAL = inject('dynamoDbLocal');

const require = createRequire(import.meta.url);

/** Does with each call what dynalite's server would, but without sockets. */
class TableInThisThread extends Table {
  #store = require('dynalite/db').create({ createTableMs: 0 });

  async send(operation, given) {
    const { checkTypes, checkValidations, toLowerFirst } = require('dynalite/validations');
    const { types, custom } = require(`dynalite/validations/${toLowerFirst(operation)}`);
    const act = require(`dynalite/actions/${toLowerFirst(operation)}`);
    const { promise, resolve, reject } = Promise.withResolvers();
    try {
      const input = checkTypes(JSON.parse(JSON.stringify(given)), types);
      checkValidations(input, types, custom, this.#store);
      act(this.#store, input, (error, output) => (error ? reject(error) : resolve(output)));
      return { status: 200, output: await promise };
    } catch (error) {
      if (!error.statusCode) throw error;
      return { status: error.statusCode, output: error.body };
    }
  }
}

/** The keys of the accounts that a call writes. */
export const accountsWrittenBy = ({ operation, input }) =>
  (input.TransactItems?.flatMap(Object.values) ?? (/^(Put|Update|Delete)Item/.test(operation) ? [input] : []))
    .map(({ Key, Item }) => Key ?? { pk: Item.pk, sk: Item.sk })
    .filter(({ sk }) => sk.S === 'account');

/** An empty table of the template's shape, on dynalite or on DynamoDB Local. */
export async function startTable() {
  const { template } = await assemblyFor(localConfig({}, '.').settings);
  const [shape] = readTables(new ResolvedTemplate(template));
  const spec = { ...shape, TableName: shape.TableName + crypto.randomUUID().replaceAll('-', '') };
  const table = DYNAMODB_LOCAL ? new Table(spec, DYNAMODB_LOCAL) : new TableInThisThread(spec);
  await table.createIfMissing();
  const standIn = new DynamoDb({ named: (name) => (name === spec.TableName ? table : undefined) });
  const stream = [];
  let lastAccountWrite = Promise.resolve();
  const count = { begun: 0, ended: 0 };

  /** DynamoDB Local has transactions of its own, and dynalite needs the runner's. */
  async function pass({ operation, input }) {
    const call = !DYNAMODB_LOCAL && standIn.call(operation, input);
    if (call?.run) return call.run();
    const { status, output } = await table.send(operation, input);
    return json(status, output);
  }

  async function passAndRecord(call, keys) {
    const read = async (Key) =>
      (await table.send('GetItem', { TableName: spec.TableName, Key, ConsistentRead: true })).output.Item;
    const before = await Promise.all(keys.map(read));
    const reply = await pass(call);
    for (const [index, Keys] of keys.entries()) {
      const [OldImage, NewImage] = [before[index], await read(Keys)];
      if (JSON.stringify(OldImage) === JSON.stringify(NewImage)) continue;
      stream.push({ eventID: crypto.randomUUID(), dynamodb: { Keys, OldImage, NewImage } });
    }
    return reply;
  }

  function inTurn(call) {
    const keys = accountsWrittenBy(call);
    if (keys.length === 0) return pass(call);
    const reply = lastAccountWrite.then(() => passAndRecord(call, keys));
    lastAccountWrite = reply.catch(() => {});
    return reply;
  }

  return {
    tableName: spec.TableName,
    /** The records of changes to accounts, in order. Whoever reads them takes them out. */
    stream,
    answer(call) {
      count.begun += 1;
      return inTurn(call).finally(() => {
        count.ended += 1;
      });
    },
    /** Resolves after a moment in which no call was under way. */
    async untilQuiet() {
      let ended;
      do {
        ({ ended } = count);
        await new Promise((resolve) => setTimeout(resolve, 3));
      } while (count.begun > ended);
    },
    async items() {
      return (await table.items()).map((item) => unmarshall(item));
    },
    /** Puts `items` and removes those at `keys`. The stream hears nothing of it. */
    async write(items, keys = []) {
      const requests = [
        ...keys.map(({ pk, sk }) => ({ DeleteRequest: { Key: marshall({ pk, sk }) } })),
        ...items.map((item) => ({ PutRequest: { Item: marshall(item) } })),
      ];
      while (requests.length > 0) {
        const RequestItems = { [spec.TableName]: requests.splice(0, 25) };
        const { status, output } = await table.send('BatchWriteItem', { RequestItems });
        if (status !== 200) throw new Error(`The items could not be written: ${JSON.stringify(output)}`);
      }
    },
    async stop() {
      if (DYNAMODB_LOCAL) await table.delete();
      table.close();
    },
  };
}
