import { JSONParser } from '@streamparser/json';
import { InputError } from '../../../input/input-error.ts';
import { type Entries, type Entry, MAX_ROW_BYTES, NOT_UTF8, type RefusedRow, TOO_LONG } from './entry.ts';
import type { Text } from './open-text.ts';

/** The parser holds a whole row in memory, and can't skip one. */
const MAX_BYTES_HELD = 64 * MAX_ROW_BYTES;

/** The parser's own messages quote the text. */
const causeOf = (error: unknown): string =>
  (error as NodeJS.ErrnoException).code === 'ERR_ENCODING_INVALID_ENCODED_DATA'
    ? NOT_UTF8
    : 'It is not valid JSON, or the file is cut short.';

function entryOf(row: number, value: unknown): Entry | RefusedRow {
  try {
    const fits = Buffer.byteLength(JSON.stringify(value)) <= MAX_ROW_BYTES;
    return fits ? { row, syntax: 'json', value } : { row, reason: TOO_LONG };
  } catch {
    return { row, reason: 'It is nested too deeply.' };
  }
}

/** The values at a path such as `$.users.*`. Broken JSON has no next row to go on from, so that ends it. */
export async function* readJsonDocument({ name, bytes }: Text, path: string): Entries {
  const parser = new JSONParser({ paths: [path], keepStack: false, separator: '' });
  const parsed: (Entry | RefusedRow)[] = [];
  let [rows, bytesHeld] = [0, 0];
  let fault: string | undefined;
  parser.onValue = ({ value }) => {
    parsed.push(entryOf(++rows, value));
    bytesHeld = 0;
  };
  parser.onError = (error) => {
    fault ??= causeOf(error);
  };
  for await (const chunk of bytes) {
    bytesHeld += chunk.length;
    parser.write(chunk);
    yield* parsed.splice(0);
    if (bytesHeld > MAX_BYTES_HELD) fault ??= TOO_LONG;
    if (fault) break;
  }
  if (!fault) parser.end();
  if (fault) throw new InputError(`Can't read ${name} from row ${rows + 1} on. ${fault}`);
}
