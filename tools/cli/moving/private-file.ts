import { randomBytes } from 'node:crypto';
import { fchmodSync, fstatSync, realpathSync, rmSync, statSync } from 'node:fs';
import { open, rename, writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { Failure } from '../failure.ts';

const OWNER_ONLY = 0o600;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  EACCES: 'you may not write there',
  ENOSPC: 'the disk is full',
};

/** Follows a link, and refuses a folder or a device, which renaming would replace. */
function destinationOf(path: string): string {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile())
    throw new Failure('usage', `Can't write ${path}: it is not a plain file.`);
  return existing ? realpathSync(path) : path;
}

async function writeThenRename(destination: string, chunks: AsyncIterable<string>): Promise<void> {
  const partial = `${destination}.${randomBytes(4).toString('hex')}.partial`;
  function removeAndStop(signal: NodeJS.Signals): void {
    rmSync(partial, { force: true });
    process.kill(process.pid, signal);
  }
  for (const signal of STOP_SIGNALS) process.once(signal, removeAndStop);
  try {
    const file = await open(partial, 'wx', OWNER_ONLY);
    try {
      await writeFile(file, chunks);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(partial, destination);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, removeAndStop);
    rmSync(partial, { force: true });
  }
}

/** Writes a new file that only its owner can read, and gives it its name only once it is whole. */
export async function writePrivateFile(path: string, chunks: AsyncIterable<string>): Promise<void> {
  try {
    await writeThenRename(destinationOf(path), chunks);
  } catch (error) {
    const { syscall, code = '' } = error as NodeJS.ErrnoException;
    throw syscall ? new Failure('usage', `Can't write ${path}: ${CAUSES[code] ?? code}.`) : error;
  }
}

/** A file that the shell has opened for standard output is made private too. */
export async function writePrivateOutput(chunks: AsyncIterable<string>): Promise<void> {
  const { fd } = process.stdout;
  if (process.platform !== 'win32' && fstatSync(fd).isFile()) fchmodSync(fd, OWNER_ONLY);
  await pipeline(chunks, process.stdout, { end: false });
}
