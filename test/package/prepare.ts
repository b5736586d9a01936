// The global set-up: packs the package and installs the example, once for all files.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { userShell } from './user-shell.ts';

const EXAMPLE = join(import.meta.dirname, '../../examples/notes');

function pack(folder) {
  const report = execFileSync('npm', ['pack', '--json', '--pack-destination', folder], { stdio: 'pipe' });
  return join(folder, JSON.parse(report)[0].filename);
}

/** A newcomer's copy of examples/notes: its tracked files and the packed Baton, installed. */
async function installExample(folder, tarball) {
  const { run } = userShell(folder);
  const copy = join(folder, 'notes');
  const { stdout } = await run(EXAMPLE, 'git', ['ls-files', '-z']);
  for (const file of stdout.split('\0').filter(Boolean)) cpSync(join(EXAMPLE, file), join(copy, file));
  cpSync(tarball, join(copy, 'baton-auth.tgz'));
  await run(copy, 'npm', ['install']);
  return copy;
}

/** `BATON_TARBALL` names a package that is already made. */
export default async function prepare({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'baton-prepared-'));
  const tarball = process.env.BATON_TARBALL ?? pack(folder);
  provide('tarball', tarball);
  provide('example', await installExample(folder, tarball));
  return () => rmSync(folder, { recursive: true });
}
