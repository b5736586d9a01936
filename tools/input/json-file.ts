import { parseJson } from './parse-json.ts';
import { readTextFile } from './text-file.ts';

/** Reads a JSON file that a user wrote, in UTF-8 or UTF-16, or throws an `InputError`. */
export function readJsonFile(path: string, limits: { maxMegabytes?: number } = {}): unknown {
  return parseJson(readTextFile(path, limits), path);
}
