import { localConfig } from '../../tools/local/config.ts';
import { startDynalite, Table } from '../../tools/local/stand-ins/table.ts';
import { ResolvedTemplate } from '../../tools/local/template/resolve.ts';
import { readTables } from '../../tools/local/template/table.ts';
import { assemblyFor } from './assembly.ts';
import { startDynamoDbLocal, usesDynamoDbLocal } from './dynamodb-local.ts';

/** An empty table of the template's shape, on dynalite or (by BATON_TEST_TABLE) on DynamoDB Local. */
export async function startTable() {
  const { template } = await assemblyFor(localConfig({}, '.').settings);
  const [spec] = readTables(new ResolvedTemplate(template));
  const server = await (usesDynamoDbLocal ? startDynamoDbLocal() : startDynalite());
  const endpoint = `http://127.0.0.1:${server.port}`;
  const table = new Table(spec, endpoint);
  await table.createIfMissing();
  table.close();
  return { endpoint, tableName: spec.TableName, stop: server.close };
}
