// The entry of `npm run example`: gives the example this clone's package, and starts it.
import { spawnSync } from 'node:child_process';
import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const example = join(root, 'examples/notes');

function npm(command: string, cwd: string): void {
  const { status } = spawnSync(`npm ${command}`, { cwd, shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

npm('pack --silent --pack-destination examples/notes', root);
const packed = readdirSync(example).find((name) => /^baton-auth-.+\.tgz$/.test(name)) ?? '';
renameSync(join(example, packed), join(example, 'baton-auth.tgz'));
// Naming the file makes npm read it again, although its version is the same.
npm('install --no-audit --no-fund --loglevel=error ./baton-auth.tgz', example);
npm('run dev', example);
