import { isUtf8 } from 'node:buffer';
import { MAX_ROW_BYTES, NOT_UTF8, type RefusedRow, TOO_LONG } from './entry.ts';

export type Line =
  { readonly row: number; readonly text: string } | (RefusedRow & { readonly undecoded?: string });

/** Files that were joined have byte-order marks in the middle, and `copy` on Windows adds a Ctrl-Z. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: that is the Ctrl-Z
const MARKS = /^\ufeff+|\x1a$/g;

function lineOf(row: number, latin1: string): Line {
  if (latin1.length > MAX_ROW_BYTES) return { row, reason: TOO_LONG };
  const bytes = Buffer.from(latin1, 'latin1');
  return isUtf8(bytes)
    ? { row, text: bytes.toString().replace(MARKS, '') }
    : { row, reason: NOT_UTF8, undecoded: latin1 };
}

/** Splits before it decodes, so that a wrong byte spoils only its own line. */
async function* split(chunks: AsyncIterable<Buffer>): AsyncGenerator<Line> {
  let [row, unfinished, followsReturn] = [0, '', false];
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    const text = chunk.toString('latin1');
    const lines = (unfinished + (followsReturn ? text.replace(/^\n/, '') : text)).split(/\r\n?|\n/);
    followsReturn = text.endsWith('\r');
    // Of an over-long line, only enough is kept to know that it is.
    unfinished = (lines.pop() ?? '').slice(0, MAX_ROW_BYTES + 1);
    for (const line of lines) yield lineOf(++row, line);
  }
  if (unfinished !== '') yield lineOf(++row, unfinished);
}

/** A file's lines, with any line ending. Lines can be put back, to be read again. */
export class Lines {
  readonly #unread: AsyncGenerator<Line>;
  #putBack: Line[] = [];

  constructor(chunks: AsyncIterable<Buffer>) {
    this.#unread = split(chunks);
  }

  async next(): Promise<Line | undefined> {
    return this.#putBack.pop() ?? (await this.#unread.next()).value;
  }

  putBack(lines: readonly Line[]): void {
    this.#putBack = this.#putBack.concat(lines.toReversed());
  }
}
