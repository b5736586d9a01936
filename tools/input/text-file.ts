import { readFileSync, statSync } from 'node:fs';
import { decodeText, encodingOf } from './decode-text.ts';
import { InputError } from './input-error.ts';

const MEGABYTE = 1024 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
};

export function unreadable(path: string, error: unknown): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`Can't read ${path}: ${CAUSES[code] ?? message}.`);
}

function readBytes(path: string, maxMegabytes: number): Buffer {
  try {
    if (statSync(path).size > maxMegabytes * MEGABYTE) throw new Error(`it is over ${maxMegabytes} MB`);
    return readFileSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** Reads a file that a user wrote, in UTF-8 or UTF-16, or throws an `InputError`. */
export function readTextFile(path: string, { maxMegabytes = Number.POSITIVE_INFINITY } = {}): string {
  const bytes = readBytes(path, maxMegabytes);
  return decodeText(bytes, path, encodingOf(bytes));
}
