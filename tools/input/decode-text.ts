import { InputError } from './input-error.ts';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

const BYTE_ORDER_MARKS: Record<string, Encoding> = { fffe: 'utf-16le', feff: 'utf-16be' };

/** For text that starts with an ASCII character, where UTF-16 shows by a zero byte even without its mark. */
export function encodingOf(start: Buffer): Encoding {
  const marked = BYTE_ORDER_MARKS[start.subarray(0, 2).toString('hex')];
  if (marked) return marked;
  if (start[0] === 0) return 'utf-16be';
  return start[1] === 0 ? 'utf-16le' : 'utf-8';
}

/** Reads UTF-8, or the marked UTF-16 that Windows PowerShell writes. A byte-order mark is dropped. */
export function decodeText(bytes: Buffer, source: string, ifUnmarked: Encoding = 'utf-8'): string {
  const encoding = BYTE_ORDER_MARKS[bytes.subarray(0, 2).toString('hex')] ?? ifUnmarked;
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    // UTF-16 with no mark, and UTF-32, decode without an error but are full of NULs.
    if (!text.includes('\0')) return text;
  } catch {
    // Guessing at a code page would change a password or a claim without a word.
  }
  throw new InputError(`${source} is not UTF-8 text; save it as UTF-8.`);
}
