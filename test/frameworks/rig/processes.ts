import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { afterAll } from 'vitest';

const ENVIRONMENT = {
  ...process.env,
  NODE_ENV: 'production',
  NEXT_TELEMETRY_DISABLED: '1',
  // Without these two, Next.js would fetch whatever it misses in the lock file or in node_modules.
  NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
  CI: '1',
};

/** The machine's own Node, if that is older than the one which the project installs. */
export function oldestNode() {
  const versionOf = (path) => Number.parseInt(execFileSync(path, ['-p', 'process.versions.node']), 10);
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'node'));
  return [process.execPath, ...onPath.filter(existsSync)]
    .map((path) => ({ path, version: versionOf(path) }))
    .filter(({ version }) => version >= 20)
    .sort((a, b) => a.version - b.version)[0];
}

function start(args, { cwd, env, node = process.execPath }) {
  const child = spawn(node, args, { cwd, env: { ...ENVIRONMENT, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  return { child, closed: once(child, 'close'), output: () => stripVTControlCharacters(output) };
}

/** Runs a Node program to its end, and rejects with its output if it fails. */
export async function run(args, options) {
  const { closed, output } = start(args, options);
  const [code] = await closed;
  if (code !== 0) throw new Error(`${args.join(' ')} failed:\n${output()}`);
  return output();
}

/** Runs a server for this file's tests. It must print its address once it listens. */
export async function startServer(args, options) {
  const { child, closed, output } = start(args, options);
  afterAll(() => {
    child.kill('SIGKILL');
    return closed;
  });
  const port = await new Promise((resolve, reject) => {
    child.stdout.on('data', () => {
      const [, port] = /http:\/\/127\.0\.0\.1:(\d+)\s/.exec(output()) ?? [];
      if (port) resolve(port);
    });
    closed.then(() => reject(new Error(`${args.join(' ')} stopped:\n${output()}`)));
  });
  return { url: `http://localhost:${port}`, port, output };
}
