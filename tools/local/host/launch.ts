import { fork } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import { Worker } from 'node:worker_threads';
import { built } from '../paths.ts';
import type { InstanceSetup, Invocation } from './messages.ts';
import { AS_TREE, killTree } from './process-tree.ts';

/** Where an instance's code runs. */
export interface Launched {
  /** Emits `message`, `error` and `exit`. */
  readonly events: EventEmitter;
  send(invocation: Invocation): void;
  stop(): Promise<unknown>;
}

function inThread(setup: InstanceSetup, env: NodeJS.ProcessEnv): Launched {
  const worker = new Worker(built('local-instance.js'), { argv: [JSON.stringify(setup)], env, execArgv: [] });
  return {
    events: worker,
    send: (invocation) => worker.postMessage(invocation),
    stop: () => worker.terminate(),
  };
}

function inProcess(setup: InstanceSetup, env: NodeJS.ProcessEnv, cwd: string): Launched {
  const child = fork(built('local-instance.js'), [JSON.stringify(setup)], {
    ...AS_TREE,
    cwd,
    env,
    execArgv: [],
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  // What is written past `process.stdout`, as some loggers do, and what Node says if it can't start.
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding('utf8').on('data', (output) => child.emit('message', { output }));
  }
  let isKilled = false;
  const ended = new Promise((resolve) => child.once('exit', resolve).once('error', resolve));
  return {
    events: child,
    send: (invocation) => child.send(invocation),
    stop() {
      // Only once, since another process may later have its id.
      if (!isKilled) killTree(child);
      isKilled = true;
      return ended;
    },
  };
}

/** A user's code may rely on Lambda's working folder, time zone and `NODE_OPTIONS`, which a thread can't have. */
export function launch(setup: InstanceSetup, env: NodeJS.ProcessEnv): Launched {
  return setup.sandbox ? inProcess(setup, env, setup.sandbox.folder) : inThread(setup, env);
}
