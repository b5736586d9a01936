import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import cdkJson from '../../cdk.json' with { type: 'json' };

export const ROOT = join(import.meta.dirname, '../..');

/** Of the SDK, the project has only one package, so its functions depend on what the runner provides. */
const INSTALLED = [
  'aws-cdk-lib',
  'constructs',
  'esbuild',
  '.bin/esbuild',
  'aws4',
  '@aws-sdk/client-secrets-manager',
];

/** A copy of a fixture outside the repository, with the built package linked in. */
export function copyProject(fixture, settings = {}) {
  const path = mkdtempSync(join(tmpdir(), 'baton user app '));
  const write = (file, content) => {
    mkdirSync(dirname(join(path, file)), { recursive: true });
    // In one step, so that the runner never sees half of a save.
    writeFileSync(join(path, '.draft'), content);
    renameSync(join(path, '.draft'), join(path, file));
  };
  const link = (target, name) => {
    mkdirSync(dirname(join(path, 'node_modules', name)), { recursive: true });
    symlinkSync(target, join(path, 'node_modules', name));
  };
  cpSync(join(import.meta.dirname, 'fixtures', fixture), path, { recursive: true });
  link(ROOT, 'baton-auth');
  const install = (name) => link(join(ROOT, 'node_modules', name), name);
  INSTALLED.forEach(install);
  write('package.json', '{"type": "module"}');
  write('package-lock.json', '{}');
  const watch = { include: ['**'], exclude: ['**/*.js', 'cdk*.json', 'site'] };
  write('cdk.json', JSON.stringify({ app: 'node app.ts', watch, context: cdkJson.context, ...settings }));
  return {
    path,
    write,
    install,
    /** Fails if the text is not there. */
    replace(file, text, replacement) {
      const content = readFileSync(join(path, file), 'utf8');
      if (!content.includes(text)) throw new Error(`${file} lacks ${text}`);
      write(file, content.replace(text, replacement));
    },
    remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 3 }),
  };
}

/** Runs `baton dev` with these flags in a project. */
export function runDev(project, flags = ['--app'], env = {}) {
  const child = spawn(process.execPath, [join(ROOT, 'dist/baton.js'), 'dev', '--port', '0', ...flags], {
    cwd: project.path,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const lines = [];
  const waiting = new Set();
  for (const stream of [child.stdout, child.stderr]) {
    createInterface(stream).on('line', (line) => {
      lines.push(line);
      for (const waiter of waiting) if (waiter.pattern.test(line)) waiter.resolve(line);
    });
  }
  const exitCode = once(child, 'close').then(([code]) => code);

  /** The next line that matches. */
  function next(pattern) {
    const waiter = { pattern, ...Promise.withResolvers() };
    waiting.add(waiter);
    exitCode.then(() => waiter.reject(new Error(`It ended before ${pattern}:\n${lines.join('\n')}`)));
    return waiter.promise.finally(() => waiting.delete(waiter));
  }
  return {
    lines,
    exitCode,
    next,
    ready: async () => (await next(/^ready /)).split(' ')[1],
    /** Makes a change, and gives the line that says how the reload went. */
    afterSaving(change) {
      const outcome = next(/^(not )?reloaded/);
      change();
      return outcome;
    },
    stop(signal = 'SIGINT') {
      child.kill(signal);
      return exitCode;
    },
  };
}
