import { readFileSync, statSync } from 'node:fs';
import { decodeText, type Encoding } from './decode-text.ts';
import { InputError } from './input-error.ts';
import { parseJson } from './parse-json.ts';

const MEGABYTE = 1024 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
};

function readBytes(path: string, maxMegabytes: number): Buffer {
  try {
    if (statSync(path).size > maxMegabytes * MEGABYTE) throw new Error(`it is over ${maxMegabytes} MB`);
    return readFileSync(path);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`Can't read ${path}: ${CAUSES[code] ?? message}.`);
  }
}

/** JSON starts with an ASCII character, so UTF-16 shows by a zero byte even without its mark. */
function unmarkedEncodingOf([first, second]: Buffer): Encoding {
  if (first === 0) return 'utf-16be';
  return second === 0 ? 'utf-16le' : 'utf-8';
}

/** Reads a JSON file that a user wrote, in UTF-8 or UTF-16, or throws an `InputError`. */
export function readJsonFile(path: string, { maxMegabytes = Number.POSITIVE_INFINITY } = {}): unknown {
  const bytes = readBytes(path, maxMegabytes);
  return parseJson(decodeText(bytes, path, unmarkedEncodingOf(bytes)), path);
}
