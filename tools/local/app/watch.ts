import { hash } from 'node:crypto';
import { existsSync, fstatSync, readFileSync, type Stats } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, extname, join, resolve, sep } from 'node:path';
import { watch } from 'chokidar';
import { messageOf } from '../startup-error.ts';
import type { CdkProject } from './cdk-project.ts';
import type { Change } from './reloads.ts';

const LOCK_FILES = ['package-lock.json', 'yarn.lock', 'pnpm-lock.yaml', 'bun.lock', 'bun.lockb'];
const NEVER_SOURCE = /^(node_modules|cdk\.out|\.(?!env).*|.*\.(log|out|tmp|tsbuildinfo))$/;

/** In a workspace, handlers lie beside the CDK app, under the folder that has the lock file. */
function workspaceOf(folder: string): string | undefined {
  if (folder === homedir()) return undefined;
  if (LOCK_FILES.some((name) => existsSync(join(folder, name)))) return folder;
  return dirname(folder) === folder ? undefined : workspaceOf(dirname(folder));
}

const beforeWildcard = (pattern: string): string => pattern.replace(/[^/]*[*?[{].*$/, '');

/** Undefined if the file is gone or can't be read. */
export function digestOf(file: string): string | undefined {
  try {
    return hash('sha256', readFileSync(file));
  } catch {
    return undefined;
  }
}

interface Options {
  readonly dataFolder: string;
  readonly onChange: (file: string, change: Change) => void;
  readonly report: (line: string) => void;
}

/** Reports each change to a file that may be the app's source. Resolves to the function that stops it. */
export async function watchProject(
  project: CdkProject,
  { dataFolder, onChange, report }: Options,
): Promise<() => Promise<void>> {
  const { folder } = project;
  const roots = [
    workspaceOf(folder) ?? folder,
    ...project.watch.include.map((each) => resolve(folder, beforeWildcard(each))),
  ];
  // Only names count, and no patterns: `cdk init` excludes all `.js` files, and so every JavaScript handler.
  const excluded = [
    dataFolder,
    ...project.watch.exclude.map((each) => resolve(folder, each.replace(/\/\*\*(\/\*)?$/, ''))),
  ];
  const isOnTheWay = (path: string): boolean => roots.includes(path) || (folder + sep).startsWith(path + sep);
  // A file that takes the runner's own output would cause a reload with every line.
  const outputs = [1, 2].map((descriptor) => fstatSync(descriptor));
  const isOwnOutput = ({ dev, ino }: Stats): boolean =>
    outputs.some((own) => own.dev === dev && own.ino === ino);
  const ignored = (given: string, stats?: Stats): boolean => {
    const path = resolve(given);
    const lacksExtension = extname(path) === '' && !basename(path).startsWith('.env');
    if (stats?.isFile() && (lacksExtension || isOwnOutput(stats))) return true;
    return !isOnTheWay(path) && (NEVER_SOURCE.test(basename(path)) || excluded.includes(path));
  };

  const watcher = watch([...new Set(roots)], { ignored, ignoreInitial: true, ignorePermissionErrors: true });
  for (const event of ['add', 'change', 'unlink'] as const)
    watcher.on(event, (path: string) => onChange(path, event));
  let hasFailed = false;
  watcher.on('error', (error) => {
    if (!hasFailed)
      report(`Some files can't be watched, so saving them will not reload: ${messageOf(error)}`);
    hasFailed = true;
  });
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return () => watcher.close();
}
