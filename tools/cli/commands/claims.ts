import type { Command } from 'commander';
import type { AdminActions, User } from '../../../layers/core/contract/admin.ts';
import type { Claims } from '../../../layers/core/contract/session.ts';
import { Failure } from '../failure.ts';
import { claimsArgument } from '../json-argument.ts';
import { connectToUser, userCommand } from './named-user.ts';

type Changing = (admin: AdminActions, userId: string) => Promise<{ user: User }>;

export function addClaims(users: Command): void {
  userCommand(users, 'set-claims', "replace all of a user's claims, and print the old ones")
    .argument('<json>', 'a JSON object, or @FILE', claimsArgument)
    .action(setClaims);
  userCommand(users, 'update-claims', "change some of a user's claims, and leave the rest")
    .option('--set <json>', 'the claims to add or replace: a JSON object, or @FILE', claimsArgument)
    .option('--remove <name>', 'a claim to remove; repeat it for more', (name, names: string[] = []) => [
      ...names,
      name,
    ])
    .action(updateClaims);
}

async function showChange(command: Command, verb: string, change: Changing): Promise<void> {
  const { admin, user, show } = await connectToUser(command);
  const result = await change(admin, user.userId);
  show(result, [
    `${verb} the claims of ${user.label}.`,
    `Before  ${JSON.stringify(user.stored?.claims ?? {})}`,
    `Now     ${JSON.stringify(result.user.claims)}`,
  ]);
}

const setClaims = (_text: string, claims: Claims, _options: object, command: Command): Promise<void> =>
  showChange(command, 'Replaced', (admin, userId) => admin.setClaims({ userId, claims }));

async function updateClaims(
  _text: string,
  { set, remove }: { set?: Claims; remove?: string[] },
  command: Command,
): Promise<void> {
  if (!set && !remove) throw new Failure('usage', 'Give --set, --remove or both.');
  await showChange(command, 'Updated', (admin, userId) => admin.updateClaims({ userId, set, remove }));
}
