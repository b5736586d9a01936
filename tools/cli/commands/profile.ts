import type { Command } from 'commander';
import type { User } from '../../../layers/core/contract/admin.ts';
import type { Profile } from '../../../layers/core/contract/profile.ts';
import { Failure } from '../failure.ts';
import { tableLines } from '../terminal/output.ts';
import { connectToUser, userCommand } from './named-user.ts';

export const withProfileOptions = (command: Command): Command =>
  command
    .option('--name <text>', 'what the user is called')
    .option('--picture <url>', 'the https URL of their picture')
    .option('--locale <tag>', 'their language, such as pt-BR');

export function addSetProfile(users: Command): void {
  const about = "change a user's name, picture or locale; an empty value, as in --name=, removes one";
  withProfileOptions(userCommand(users, 'set-profile', about)).action(setProfile);
}

/** A row for each field that the user has. */
export function profileRows({ name, picture, locale }: User): string[][] {
  return Object.entries({ Name: name, Picture: picture, Locale: locale }).flatMap(([label, value]) =>
    value ? [[label, value]] : [],
  );
}

async function setProfile(
  _text: string,
  { name, picture, locale }: Profile,
  command: Command,
): Promise<void> {
  if ((name ?? picture ?? locale) === undefined) {
    throw new Failure('usage', 'Give at least one of --name, --picture and --locale.');
  }
  const { admin, user, show } = await connectToUser(command);
  const result = await admin.setProfile({ userId: user.userId, name, picture, locale });
  show(result, [`Set the profile of ${user.label}.`, ...tableLines(profileRows(result.user))]);
}
