import { type Command, InvalidArgumentError, Option } from 'commander';
import { AdminError } from '../../../client/admin/error.ts';
import type { SessionSummary, StartSessionInput } from '../../../layers/core/contract/admin.ts';
import type { Claims } from '../../../layers/core/contract/session.ts';
import { Failure } from '../failure.ts';
import { claimsArgument, jsonArgument } from '../json-argument.ts';
import { jsonLines, shortTime, tableLines } from '../terminal/output.ts';
import { connect } from './context.ts';
import { connectToUser, userCommand } from './named-user.ts';

type StartOptions = Pick<
  StartSessionInput,
  'claims' | 'pinnedClaims' | 'expiresIn' | 'transport' | 'deviceName' | 'skipSecondFactor'
>;

export function addSessions(program: Command): void {
  const sessions = program.command('sessions').description("list, start and end a user's sessions");
  const sessionCommand = (name: string, description: string): Command =>
    userCommand(sessions, name, description).argument('<session>', 'an id from "sessions list"');

  userCommand(sessions, 'list', "list a user's live sessions, newest first").action(list);
  userCommand(sessions, 'start', 'sign a user in with no password, and print the tokens')
    .addOption(
      new Option('--transport <name>', 'how the tokens travel')
        .choices(['bearer', 'cookie', 'hybrid'])
        .default('bearer'),
    )
    .option('--claims <json>', 'claims for this session alone: a JSON object, or @FILE', claimsArgument)
    .option('--pinned-claims <json>', 'claims for this session that outlast set-claims', claimsArgument)
    .option('--expires-in <seconds>', 'end the session after this long', secondsArgument)
    .option('--device-name <name>', "shown in the user's device list", 'baton command')
    .option('--skip-second-factor', 'sign the user in even if they have one-time codes on')
    .action(start);
  sessionCommand('end', 'end one session (asks you to confirm)').action(end);
  userCommand(sessions, 'end-all', "end all of a user's sessions (asks you to confirm)").action(endAll);
  sessions
    .command('end-everyone')
    .description('end the sessions of all users, within a minute (asks you to confirm)')
    .action(endEveryone);
  sessionCommand('set-claims', "replace one session's own claims")
    .argument('<json>', 'a JSON object, or @FILE', claimsArgument)
    .action(setClaims);
  sessionCommand('get-data', "print a session's server-side data").action(getData);
  sessionCommand('set-data', "replace a session's server-side data")
    .argument('<json>', 'any JSON, or @FILE; null removes the data')
    .action(setData);
}

function secondsArgument(argument: string): number {
  if (/^[1-9]\d{0,9}$/.test(argument)) return Number(argument);
  throw new InvalidArgumentError('Give a whole number of seconds, such as 900.');
}

async function list(_text: string, _options: object, command: Command): Promise<void> {
  const { admin, user, show } = await connectToUser(command);
  const result = await admin.listSessions({ userId: user.userId });
  const heading = ['SESSION', 'TRANSPORT', 'SIGNED IN', 'REFRESHED', 'ADDRESS', 'DEVICE'];
  const rows = result.sessions.map(rowOf);
  if (rows.length === 0) return show(result, [`No live sessions for ${user.label}.`]);
  const claims = result.sessions.flatMap(claimRowsOf);
  show(result, [
    ...tableLines([heading, ...rows]),
    ...(claims.length > 0 ? ['', ...tableLines(claims)] : []),
  ]);
}

/** A service of an earlier release gives neither kind. */
const claimRowsOf = ({ sessionId, claims = {}, pinnedClaims = {} }: SessionSummary): string[][] =>
  Object.entries({ 'own claims': claims, 'pinned claims': pinnedClaims })
    .filter(([, some]) => Object.keys(some).length > 0)
    .map(([kind, some]) => [sessionId, kind, JSON.stringify(some)]);

/** The device goes last, where text that a user chose can't pass for another column. */
function rowOf(session: SessionSummary): string[] {
  return [
    session.sessionId,
    session.transport,
    shortTime(session.createdAt),
    shortTime(session.lastRefreshedAt),
    session.ip ?? '-',
    session.deviceName ?? session.userAgent ?? '-',
  ];
}

async function start(_text: string, options: StartOptions, command: Command): Promise<void> {
  const { admin, user, show } = await connectToUser(command);
  const { claims, pinnedClaims, expiresIn, transport, deviceName, skipSecondFactor } = options;
  const result = await admin
    .startSession({
      userId: user.userId,
      claims,
      pinnedClaims,
      expiresIn,
      transport,
      deviceName,
      skipSecondFactor,
    })
    .catch((error: unknown) => {
      if (!(error instanceof AdminError && error.code === 'mfa_required')) throw error;
      throw new Failure(
        'refused',
        `${user.label} has one-time codes on. (mfa_required)`,
        'To sign them in with no code, add --skip-second-factor.',
      );
    });
  const { cookies, ...fields } = result;
  const rows = Object.entries(fields).map(([name, value]) => [name, String(value)]);
  show(result, tableLines([...rows, ...cookies.map((cookie) => ['Set-Cookie', cookie])]));
}

async function end(_text: string, sessionId: string, _options: object, command: Command): Promise<void> {
  const { admin, user, confirm, show } = await connectToUser(command);
  await confirm(`End session ${sessionId} of ${user.label}`, 'That device is signed out.');
  const result = await admin.endSession({ userId: user.userId, sessionId });
  // With a mistyped id, "done" would leave a stolen session running.
  if (result.ended === 0) throw new Failure('notFound', `${user.label} has no live session ${sessionId}.`);
  show(result, [`Ended session ${sessionId} of ${user.label}.`]);
}

async function endAll(_text: string, _options: object, command: Command): Promise<void> {
  const { admin, user, confirm, show } = await connectToUser(command);
  await confirm(`End all sessions of ${user.label}`, 'All their devices are signed out.');
  const result = await admin.endAllSessions({ userId: user.userId });
  show(result, [`Ended ${result.ended} ${result.ended === 1 ? 'session' : 'sessions'} of ${user.label}.`]);
}

async function endEveryone(_options: object, command: Command): Promise<void> {
  const { admin, confirm, show } = await connect(command);
  await confirm('End the sessions of ALL users', 'Everyone is signed out, on every device.');
  const result = await admin.endEverySession();
  show(result, [`Every session that started before ${result.endedAt} ends within a minute.`]);
}

async function setClaims(
  _text: string,
  sessionId: string,
  claims: Claims,
  _options: object,
  command: Command,
): Promise<void> {
  const { admin, user, show } = await connectToUser(command);
  const result = await admin.setSessionClaims({ userId: user.userId, sessionId, claims });
  show(result, [`Replaced the own claims of session ${sessionId}.`]);
}

async function getData(_text: string, sessionId: string, _options: object, command: Command): Promise<void> {
  const { admin, user, show } = await connectToUser(command);
  const result = await admin.getSessionData({ userId: user.userId, sessionId });
  show(result, jsonLines(result.data));
}

async function setData(
  _text: string,
  sessionId: string,
  json: string,
  _options: object,
  command: Command,
): Promise<void> {
  const data = jsonArgument(json);
  const { admin, user, show } = await connectToUser(command);
  const result = await admin.setSessionData({ userId: user.userId, sessionId, data });
  show(result, [`${data === null ? 'Removed' : 'Stored'} the data of session ${sessionId}.`]);
}
