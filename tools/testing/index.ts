// Loads in the user's own test process, which may be Node 20 or Jest.
import { type ChildProcess, fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { actionsOver } from '../../client/admin/actions.ts';
import { localInvokerOf } from '../../client/admin/local.ts';
import type { AdminActions, StartSessionInput } from '../../layers/core/contract/admin.ts';
import { built } from '../local/paths.ts';
import { checkPrerequisites } from '../local/prerequisites.ts';
import type { Ready, RunnerMessage } from './messages.ts';
import { type LocalUser, signIn } from './sign-in.ts';

export type { LocalUser } from './sign-in.ts';

/** What `startLocalApp` takes. */
export interface LocalAppOptions {
  /**
   * The folder of your CDK app.
   * @default - the working folder
   */
  readonly cwd?: string;
  /**
   * The command that runs the app, as for `baton dev --app`.
   * @default - the one in `cdk.json`
   */
  readonly command?: string;
}

/** Your CDK app, served on this machine. */
export interface LocalApp {
  /** The origin of the service's API, and of the routes that you have added to it. */
  readonly url: string;
  /** The origin of each HTTP API by its construct's path, such as `Shop/Orders`. */
  readonly urls: Readonly<Record<string, string>>;
  /** The service's admin actions. */
  readonly admin: AdminActions;
  /** The lines that `baton dev` would have printed so far, with those of your functions. */
  readonly log: readonly string[];
  /** Starts a session as `startSession` does, for a new user unless you give `userId`. */
  signIn(input?: Partial<StartSessionInput>): Promise<LocalUser>;
  /** The mail that SES would have sent so far, oldest first. It waits for any that is on its way. */
  mail(): Promise<{ to: string; subject: string; text: string; html: string }[]>;
  /**
   * Waits until your `onUserEvent` functions have had every change so far, and those that they made themselves. It
   * does not wait for the retry of an event that has failed.
   */
  settle(): Promise<void>;
  /** Stops the app and drops its data. */
  stop(): Promise<void>;
}

function whenReady(child: ChildProcess, log: string[]): Promise<Ready> {
  return new Promise((resolve, reject) => {
    let failure = 'Its process ended.';
    child.on('message', (message: RunnerMessage) => {
      if ('line' in message) log.push(message.line);
      else if ('failure' in message) failure = message.failure;
      else resolve(message.ready);
    });
    child.on('error', reject);
    child.on('close', () => reject(new Error([`The app did not start. ${failure}`, ...log].join('\n'))));
  });
}

/**
 * Synthesizes your CDK app and serves it as `baton dev --app` does, on free ports and with its data in memory.
 *
 * @example
 * const app = await startLocalApp();
 * const editor = await app.signIn({ claims: { role: 'editor' } });
 * const reply = await editor.fetch('/notes');
 * await app.stop();
 */
export async function startLocalApp({ cwd = '.', command }: LocalAppOptions = {}): Promise<LocalApp> {
  if (!existsSync(cwd))
    throw new TypeError(`cwd must be the folder of your CDK app, and there is no ${resolve(cwd)}.`);
  const child = fork(built('testing-runner.js'), command === undefined ? [] : [command], {
    cwd,
    execPath: checkPrerequisites(resolve(cwd)),
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const exited = new Promise((resolve) => child.once('exit', resolve));
  const log: string[] = [];
  const ready = await whenReady(child, log);
  // A test that forgets to stop the app still ends, and the app with it.
  child.unref();
  child.channel?.unref();

  const admin = actionsOver(localInvokerOf(ready.url));
  return {
    url: ready.url,
    urls: ready.urls,
    admin,
    log,
    signIn: (input) => signIn(admin, ready, input),
    mail: async () => (await fetch(`${ready.url}/_local/mail`)).json(),
    async settle() {
      const headers = { 'content-type': 'application/json' };
      const reply = await fetch(`${ready.url}/_local/settle`, { method: 'POST', headers, body: '{}' });
      const { error_description } = await reply.json();
      if (!reply.ok) throw new Error(error_description);
    },
    async stop() {
      child.ref();
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}
