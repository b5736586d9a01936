import { type Command, Option } from 'commander';
import type { Profile } from '../../../layers/core/contract/profile.ts';
import type { Claims } from '../../../layers/core/contract/session.ts';
import { Failure, failureFrom } from '../failure.ts';
import { claimsArgument } from '../json-argument.ts';
import { shortTime, tableLines } from '../terminal/output.ts';
import { readPassword } from '../terminal/prompts.ts';
import { addClaims } from './claims.ts';
import { connect } from './context.ts';
import { addListUsers, emailOf } from './list-users.ts';
import { addMoving } from './moving.ts';
import { connectToUser, findNamedUser, named, userCommand } from './named-user.ts';
import { addSetProfile, profileRows, withProfileOptions } from './profile.ts';
import { addRecover } from './recover-user.ts';
import { addResetSecondFactor, methodsOf } from './user-methods.ts';

const FROM_PROMPT = 'The password comes from a prompt or standard input.';

export function addUsers(program: Command): void {
  const users = program.command('users').description('create, look up, change, ban, import and export users');
  withProfileOptions(users.command('create'))
    .summary('make an account')
    .description(`Make an account. ${FROM_PROMPT}`)
    .argument('<username>', 'the name to log in with')
    .option('--claims <json>', 'its claims: a JSON object, or @FILE', claimsArgument)
    .addOption(noPasswordOption())
    .action(create);
  addListUsers(users);
  userCommand(users, 'show', 'show what is stored about a user').action(show);
  userCommand(users, 'set-username', 'rename an account, whose id and sessions stay')
    .argument('<new-name>', 'the new username')
    .action(setUsername);
  userCommand(users, 'set-email', "set or remove an account's email address")
    .argument('[address]', 'the new address, unless you give --remove')
    .option('--verified', "you know that the address is the user's")
    .addOption(new Option('--remove', 'leave the account with no address').conflicts('verified'))
    .action(setEmail);
  addSetProfile(users);
  userCommand(
    users,
    'set-password',
    `Set a password and end the user's sessions (asks you to confirm). ${FROM_PROMPT}`,
  )
    .summary("set a password and end the user's sessions")
    .addOption(noPasswordOption())
    .action(setPassword);
  addClaims(users);
  userCommand(users, 'disable', 'ban a user and end their sessions (asks you to confirm)').action(disable);
  userCommand(users, 'enable', 'lift a ban').action(enable);
  addResetSecondFactor(users);
  addRecover(users);
  userCommand(users, 'unlock', 'clear the wrong passwords and codes that are counted against a user').action(
    unlock,
  );
  userCommand(users, 'delete', "end a user's sessions and erase what is stored (asks you to confirm)").action(
    erase,
  );
  addMoving(users);
}

/** People will try it, and "unknown option" would not tell them what to do. */
function noPasswordOption(): Option {
  return new Option('-p, --password <password>').hideHelp().argParser(() => {
    throw new Failure('usage', "A password can't be an argument, where others could read it.", FROM_PROMPT);
  });
}

async function create(
  username: string,
  { claims, name, picture, locale }: Profile & { claims?: Claims },
  command: Command,
): Promise<void> {
  const { admin, show } = await connect(command);
  // Finds bad credentials before someone has typed a password twice.
  if (process.stdin.isTTY) await admin.findUser({ username });
  const result = await admin.createUser({
    username,
    password: await readPassword(),
    claims,
    name,
    picture,
    locale,
  });
  show(result, [`Created ${named(result.user).label}.`]);
}

async function show(text: string, _options: object, command: Command): Promise<void> {
  const { user, show } = await connectToUser(command);
  const { stored } = user;
  if (!stored) throw new Failure('notFound', `No account, claims or ban are stored for "${text}".`);
  const methods = methodsOf(stored);
  const rows = [
    ['Id', stored.userId],
    ['Username', stored.username ?? '(none: an outside id)'],
    ['Email', emailOf(stored)],
    ...profileRows(stored),
    ['Status', stored.disabled ? 'disabled' : 'enabled'],
    ...(methods ? [['Methods', methods]] : []),
    ['Created', shortTime(stored.createdAt)],
    ['Claims', JSON.stringify(stored.claims)],
  ];
  show({ user: stored }, tableLines(rows));
}

async function setUsername(
  _text: string,
  username: string,
  _options: object,
  command: Command,
): Promise<void> {
  const { admin, user, show } = await connectToUser(command);
  const result = await admin.setUsername({ userId: user.userId, username });
  show(result, [`Renamed ${user.label} to ${result.user.username}.`]);
}

async function setEmail(
  _text: string,
  address: string | undefined,
  { verified, remove = false }: { verified?: boolean; remove?: boolean },
  command: Command,
): Promise<void> {
  if (remove === (address !== undefined)) throw new Failure('usage', 'Give either an address or --remove.');
  const { admin, user, show } = await connectToUser(command);
  const result = await admin.setEmail({ userId: user.userId, email: address ?? null, verified });
  show(result, [
    remove
      ? `Removed the address of ${user.label}.`
      : `Set the address of ${user.label} to ${emailOf(result.user)}.`,
  ]);
}

async function setPassword(_text: string, _options: object, command: Command): Promise<void> {
  const { admin, user, confirm, show } = await connectToUser(command);
  await confirm(`Set the password of ${user.label}`, 'All their sessions end.');
  const result = await admin.setPassword({ userId: user.userId, password: await readPassword() });
  show(result, [`Set the password of ${user.label} and ended their sessions.`]);
}

async function disable(_text: string, _options: object, command: Command): Promise<void> {
  const { admin, user, confirm, show } = await connectToUser(command);
  await confirm(`Disable ${user.label}`, "All their sessions end, and they can't sign in.");
  show(await admin.disableUser({ userId: user.userId }), [
    `Disabled ${user.label} and ended their sessions.`,
  ]);
}

async function enable(_text: string, _options: object, command: Command): Promise<void> {
  const { admin, user, show } = await connectToUser(command);
  show(await admin.enableUser({ userId: user.userId }), [`Enabled ${user.label}.`]);
}

async function unlock(text: string, _options: object, command: Command): Promise<void> {
  const { admin, show } = await connect(command);
  const user = await findNamedUser(admin, command);
  // Baton stores no account under the name of an authenticator's user.
  const result = await admin.unlockUser(user ? { userId: user.userId } : { username: text });
  show(result, [`Unlocked ${user?.label ?? `the username "${text}"`}.`]);
}

async function erase(_text: string, _options: object, command: Command): Promise<void> {
  const { admin, user, confirm, show } = await connectToUser(command);
  const ban = user.stored?.disabled ? ' It also erases their ban.' : '';
  await confirm(`Delete ${user.label}`, `This can't be undone.${ban}`);
  const result = await admin.deleteUser({ userId: user.userId }).catch((error: unknown) => {
    // A delete that stops halfway may have freed the name already.
    const { kind, lines } = failureFrom(error);
    throw new Failure(kind, ...lines, `To finish, repeat it with --id and the id ${user.userId}`);
  });
  show(result, [`Deleted ${user.label}.`]);
}
