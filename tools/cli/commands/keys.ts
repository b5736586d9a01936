import type { Command } from 'commander';
import type { KeySummary } from '../../../layers/core/contract/admin.ts';
import { shortTime, tableLines } from '../terminal/output.ts';
import { connect } from './context.ts';

export function addKeys(program: Command): void {
  const keys = program.command('keys').description('list, rotate and revoke the signing keys');
  keys.command('list').description('list the keys, oldest first').action(list);
  keys
    .command('rotate')
    .summary('add a key that signs in three hours, as the schedule does')
    .description(
      'Add a key that signs in three hours, unless one of the configured algorithm is already waiting to sign.',
    )
    .action(rotate);
  keys
    .command('revoke')
    .description('replace every key now, because one has leaked (asks you to confirm)')
    .action(revoke);
}

async function list(_options: object, command: Command): Promise<void> {
  const { admin, show } = await connect(command);
  const result = await admin.listKeys();
  show(result, keyTable(result.keys));
}

async function rotate(_options: object, command: Command): Promise<void> {
  const { admin, show } = await connect(command);
  const result = await admin.rotateKeys();
  show(result, keyTable(result.keys));
}

async function revoke(_options: object, command: Command): Promise<void> {
  const { admin, confirm, show } = await connect(command);
  await confirm('Revoke every signing key', 'All access tokens stop working, and all sessions refresh.');
  const result = await admin.revokeKeys();
  show(result, keyTable(result.keys));
}

function keyTable(keys: readonly KeySummary[]): string[] {
  const rows = keys.map((key) => [key.kid, key.algorithm, key.status, shortTime(key.signsFrom)]);
  return tableLines([['KEY', 'ALGORITHM', 'STATUS', 'SIGNS FROM'], ...rows]);
}
