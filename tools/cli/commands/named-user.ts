import { type Command, Option } from 'commander';
import { AdminError } from '../../../client/admin/error.ts';
import type { AdminActions, User } from '../../../layers/core/contract/admin.ts';
import { Failure } from '../failure.ts';
import { type Context, connect } from './context.ts';

/** The user that a command's first argument names. */
export interface NamedUser {
  readonly userId: string;
  /** For people: the name and the id. */
  readonly label: string;
  /** Null for an outside id about which nothing is stored. */
  readonly stored: User | null;
}

interface Reading {
  readonly id?: boolean;
  readonly username?: boolean;
}

/** Adds a command whose first argument names a user. */
export function userCommand(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .argument('<user>', 'a username or a user id')
    .addOption(new Option('--id', 'take <user> as an id, even an outside one that Baton has not seen'))
    .addOption(new Option('--username', 'take <user> as a username').conflicts('id'));
}

/** Finds the command's target, and on it the user that the first argument names. */
export async function connectToUser(command: Command): Promise<Context & { readonly user: NamedUser }> {
  const context = await connect(command);
  const user = await findNamedUser(context.admin, command);
  if (user) return { ...context, user };
  // Outside ids need no record, so a mistyped name would otherwise be banned "successfully".
  throw new Failure(
    'notFound',
    `There is no user "${command.processedArgs[0]}".`,
    'For an id from your own system that has no record or session here, add --id.',
  );
}

export function named(user: User): NamedUser {
  const label = user.username === null ? `outside user ${user.userId}` : `${user.username} (${user.userId})`;
  return { userId: user.userId, label, stored: user };
}

/** The user that the command's first argument names, if Baton knows of one. */
export async function findNamedUser(admin: AdminActions, command: Command): Promise<NamedUser | undefined> {
  const text: string = command.processedArgs[0];
  const reading = command.opts<Reading>();
  if (reading.id) return (await byId(admin, text)) ?? outsider(text);
  const [withName, withId] = await Promise.all([
    byUsername(admin, text).catch(noneIfMalformed),
    reading.username ? undefined : byId(admin, text).catch(noneIfMalformed),
  ]);
  // Anyone who may sign up can choose another user's id as their name, so neither reading wins.
  if (withName && withId && withName.userId !== withId.userId) {
    throw new Failure(
      'usage',
      `"${text}" names two users. Choose with:`,
      `  --username  ${withName.label}`,
      `  --id        ${withId.label}`,
    );
  }
  return withName ?? withId;
}

async function byUsername(admin: AdminActions, username: string): Promise<NamedUser | undefined> {
  const { user } = await admin.findUser({ username });
  return user ? named(user) : undefined;
}

async function byId(admin: AdminActions, userId: string): Promise<NamedUser | undefined> {
  const { user } = await admin.findUser({ userId });
  if (user) return named(user);
  const { sessions } = await admin.listSessions({ userId }).catch((error) => {
    // A limited function need not take it. An outside id with no record then needs --id.
    if (error.code === 'action_not_allowed') return { sessions: [] };
    throw error;
  });
  return sessions.length > 0 ? outsider(userId) : undefined;
}

function outsider(userId: string): NamedUser {
  return { userId, label: `outside user ${userId}`, stored: null };
}

/** A good name may be a bad id, and the other way round. */
function noneIfMalformed(error: unknown): undefined {
  if (error instanceof AdminError && error.code === 'invalid_request') return undefined;
  throw error;
}
