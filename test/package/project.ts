import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { afterAll, inject, onTestFinished } from 'vitest';
import { userShell } from './user-shell.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const folder = mkdtempSync(join(tmpdir(), 'baton-package-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export const { USER_ENV, run } = userShell(folder);

/** An empty folder outside the repository. */
export function newProject(name) {
  const path = join(folder, name);
  mkdirSync(path);
  return {
    path,
    run: (command, args, env) => run(path, command, args, env),
    install: (...packages) => run(path, 'npm', ['install', ...packages]),
    read: (file) => readFileSync(join(path, file), 'utf8'),
    write(file, text) {
      mkdirSync(dirname(join(path, file)), { recursive: true });
      writeFileSync(join(path, file), text);
    },
  };
}

/** Runs `npx baton dev` on a free port until the test ends. */
export function startDev(cwd, flags = []) {
  // In a group of its own, because npx does not pass a signal on.
  const child = spawn('npx', ['--no', 'baton', 'dev', '--port', '0', ...flags], {
    cwd,
    env: USER_ENV,
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGTERM');
    await closed;
  });
  const lines = [];
  return new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      lines.push(line);
      if (line.startsWith('ready ')) resolve({ host: new URL(line.split(' ')[1]).host, lines });
    });
    closed.then(() => reject(new Error(`baton dev ended before it was ready:\n${lines.join('\n')}`)));
  });
}

/** Matches output as the manual shows it. An ellipsis stands for the rest of a value, which differs in each run. */
export const patternOf = (shown) =>
  new RegExp(
    `^${shown
      .split(/[0-9a-f]*…/)
      .map(RegExp.escape)
      .join('[^"]+')}$`,
  );

/** The path of the packed package. */
export const tarball = () => inject('tarball');

export const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

/** The version that this repository is tested with, which npm has in its cache. */
export const locked = (name) =>
  `${name}@${JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8')).version}`;

export const MIDDY = [
  'core',
  'http-cors',
  'http-error-handler',
  'http-event-normalizer',
  'http-header-normalizer',
].map((name) => `@middy/${name}`);

/** How many authorizers of the user's APIs each synthesized stack holds. */
export function guardsIn(project, stacks) {
  const isGuard = ({ Type, Properties }) =>
    Type.endsWith('::Authorizer') || Properties?.LambdaAuthorizerConfig;
  const count = (stack) =>
    Object.values(JSON.parse(project.read(`cdk.out/${stack}.template.json`)).Resources).filter(isGuard)
      .length;
  return Object.fromEntries(stacks.map((stack) => [stack, count(stack)]));
}
