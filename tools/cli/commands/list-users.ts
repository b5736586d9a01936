import { type Command, InvalidArgumentError } from 'commander';
import type { User } from '../../../layers/core/contract/admin.ts';
import { shortTime, tableLines, tell } from '../terminal/output.ts';
import { connect } from './context.ts';

const DEFAULT_LIMIT = 100;
const MAX_LIMIT = 1000;

interface ListOptions {
  readonly limit?: number;
  readonly cursor?: string;
  readonly all?: boolean;
}

export function addListUsers(users: Command): void {
  users
    .command('list')
    .description('list users, a page at a time and in no particular order')
    .option('--limit <number>', `the most users on a page (default: ${DEFAULT_LIMIT})`, limitArgument)
    .option('--cursor <cursor>', 'go on from where the page before ended')
    .option('--all', 'go on to the last page')
    .action(list);
}

export function emailOf({ email, emailVerified }: User): string {
  return email === null ? '-' : `${email} (${emailVerified ? 'verified' : 'not verified'})`;
}

function limitArgument(argument: string): number {
  if (/^[1-9]\d*$/.test(argument) && Number(argument) <= MAX_LIMIT) return Number(argument);
  throw new InvalidArgumentError(`Give a number from 1 to ${MAX_LIMIT}.`);
}

async function list(options: ListOptions, command: Command): Promise<void> {
  const { admin, show } = await connect(command);
  const { all, limit = all ? MAX_LIMIT : DEFAULT_LIMIT } = options;
  const users: User[] = [];
  let cursor = options.cursor ?? null;
  // A page may be empty though more follow.
  do {
    const page = await admin.listUsers({ limit, cursor });
    users.push(...page.users);
    cursor = page.cursor;
  } while (cursor !== null && (all || users.length === 0));
  const heading = ['ID', 'STATUS', 'CREATED', 'EMAIL', 'NAME', 'USERNAME'];
  show({ users, cursor }, users.length > 0 ? tableLines([heading, ...users.map(rowOf)]) : ['No users.']);
  if (cursor !== null) tell(`There may be more. Add --all, or go on with --cursor ${cursor}`);
}

/** One long name would widen every row. */
const shortened = (name: string): string => name.replace(/^(.{39}).{2,}/u, '$1…');

/** The name is quoted and the username goes last, so that text that a user chose can't pass for another column. */
function rowOf(user: User): string[] {
  const status = user.disabled ? 'disabled' : 'enabled';
  const name = user.name ? JSON.stringify(shortened(user.name)) : '-';
  return [user.userId, status, shortTime(user.createdAt), emailOf(user), name, user.username ?? '-'];
}
