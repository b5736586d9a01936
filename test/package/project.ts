import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, inject, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const folder = mkdtempSync(join(tmpdir(), 'baton-package-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const SET_BY_NPM_RUN = /^(NODE|NODE_ENV|INIT_CWD|npm_(?!config_).*|npm_config_local_prefix)$/;

/** A user's shell: the machine's own Node, none of this repository's tools, no Docker and no way to AWS. */
export const USER_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !SET_BY_NPM_RUN.test(name) && !/^AWS_.*(KEY|TOKEN|PROFILE)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((entry) => !entry.includes('node_modules'))
    .join(delimiter),
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  CDK_DOCKER: join(folder, 'no-docker'),
  CDK_HOME: join(folder, 'cdk-home'),
  CDK_NOTICES: 'false',
  NO_COLOR: '1',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
  npm_config_update_notifier: 'false',
};

/** Runs a command as a user would. A failure shows all that it printed. */
export async function run(cwd, command, args, env = {}) {
  try {
    return await promisify(execFile)(command, args, {
      cwd,
      env: { ...USER_ENV, ...env },
      maxBuffer: 2 ** 26,
    });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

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

/** The path of the packed package. `BATON_TARBALL` names one that is already made. */
export const tarball = () => process.env.BATON_TARBALL ?? inject('tarball');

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
