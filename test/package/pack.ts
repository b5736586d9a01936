import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Packs once for all files, since a pack writes to the folder that another would be reading. */
export default function pack({ provide }) {
  if (process.env.BATON_TARBALL) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'baton-tarball-'));
  const report = execFileSync('npm', ['pack', '--json', '--pack-destination', folder], { stdio: 'pipe' });
  provide('tarball', join(folder, JSON.parse(report)[0].filename));
  return () => rmSync(folder, { recursive: true });
}
