import {
  ConditionalCheckFailedException,
  DynamoDBClient,
  TransactionCanceledException,
} from '@aws-sdk/client-dynamodb';
import { assert, expect } from 'vitest';
import { nameKey } from '../../../../layers/core/platform/table/item-keys.ts';

const ERRORS = { ConditionalCheckFailedException, TransactionCanceledException };

const call = async (table, operation, input) => JSON.parse((await table.answer({ operation, input })).body);

/** No call is made to fail here, so the SDK's signing and retrying would only take time. Gives the undo. */
export function skipSdk(table) {
  const { prototype } = DynamoDBClient;
  prototype.send = async (command) => {
    const { __type, ...output } = await call(
      table,
      command.constructor.name.replace('Command', ''),
      command.input,
    );
    if (__type) throw new ERRORS[__type.split('#').at(-1)]({ ...output, $metadata: {} });
    return output;
  };
  return () => Reflect.deleteProperty(prototype, 'send');
}

/** So that no history depends on those before it, or has to read past them. */
export const emptyTable = async (table) => table.write([], await table.items());

/** Each username, verified address and identity has one account, and the name items say just that. */
export async function checkNames(table) {
  const items = await table.items();
  const borne = {};
  function bear(name, use, fields) {
    const { pk } = nameKey(name);
    assert(!borne[pk]?.[use], `Two accounts have ${name}.`);
    borne[pk] = { ...borne[pk], ...fields };
  }
  for (const { userId, username, email, emailVerified, identities = [] } of items.filter(
    ({ sk }) => sk === 'account',
  )) {
    bear(username, 'userId', { userId });
    if (emailVerified) bear(email, 'addressOf', { addressOf: userId, countedAs: username });
    for (const { issuer, subject } of identities) {
      bear(JSON.stringify([issuer, subject]), 'identityOf', { identityOf: userId });
    }
  }
  const claimed = items
    .filter(({ sk }) => sk === 'name')
    .map(({ pk, userId, addressOf, countedAs, identityOf }) => [
      pk,
      { userId, addressOf, countedAs, identityOf },
    ]);
  expect(Object.fromEntries(claimed)).toEqual(borne);
}
