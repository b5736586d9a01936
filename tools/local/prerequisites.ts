import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { StartupError } from './startup-error.ts';

const OPTIONAL_PACKAGES = ['aws-cdk-lib', 'constructs', 'dynalite'];

/** Argon2 came to `node:crypto` in 24.7. */
function canRunFunctions(version: string): boolean {
  const [major = 0, minor = 0] = version.replace(/^v/, '').split('.').map(Number);
  return major > 24 || (major === 24 && minor >= 7);
}

function locate(specifier: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** This Node if it will do, or else the one from the project's `node` package. */
function findNode(projectFolder: string): string | undefined {
  if (canRunFunctions(process.version)) return process.execPath;
  const manifest =
    locate('node/package.json', join(projectFolder, 'package.json')) ??
    locate('node/package.json', import.meta.url);
  if (!manifest) return undefined;
  const node = join(dirname(manifest), 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
  return canRunFunctions(spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout ?? '')
    ? node
    : undefined;
}

/** Gives the Node to run on, or says in one line all that is missing and how to get it. */
export function checkPrerequisites(projectFolder = process.cwd()): string {
  const node = findNode(projectFolder);
  const packages = OPTIONAL_PACKAGES.filter((name) => !locate(name, import.meta.url));
  if (node && packages.length === 0) return node;
  const needs = node ? packages : [`Node 24.7 or later (this is ${process.version})`, ...packages];
  const install = node ? packages : ['node@24', ...packages];
  throw new StartupError(
    `The local runner needs ${new Intl.ListFormat('en').format(needs)}. Run: npm install --save-dev ${install.join(' ')}`,
  );
}
