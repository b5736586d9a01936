import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { json as readJson } from 'node:stream/consumers';
import { listen, replyWith } from '../../../tools/local/loopback.ts';
import { DynamoDb } from '../../../tools/local/stand-ins/dynamodb.ts';
import { Table } from '../../../tools/local/stand-ins/table.ts';

const TRANSACTION = 'TransactWriteItems';

/** dynalite has no transactions, so the runner's stand-in plays those. No other call pays for that detour. */
export async function startTableServer(spec, cleanup, listener?) {
  const dynalite = createRequire(import.meta.url)('dynalite')({ createTableMs: 0, deleteTableMs: 0 });
  const standIn = new DynamoDb({ named: () => table }, listener);
  const transact = replyWith(
    async (request) => standIn.call(TRANSACTION, await readJson(request)).run(),
    console.error,
  );
  const { port, close } = await listen(
    createServer((request, response) =>
      request.headers['x-amz-target']?.endsWith(TRANSACTION)
        ? transact(request, response)
        : dynalite.emit('request', request, response),
    ),
  );
  cleanup.defer(close);
  const table = new Table(spec, `http://127.0.0.1:${port}`);
  cleanup.defer(() => table.close());
  await table.createIfMissing();
  return { table, tablePort: port };
}
