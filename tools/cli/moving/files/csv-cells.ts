import { CsvError, parse } from 'csv-parse/sync';
import { MAX_ROW_BYTES } from './entry.ts';
import type { Line, Lines } from './lines.ts';

export const BROKEN_QUOTE = 'It has a quote that is not closed, or one in the middle of a cell.';

export interface Dialect {
  readonly delimiter: string;
  /** Whether a quote in the middle of a cell is just a character. */
  readonly hasBareQuotes?: boolean;
}

/** The cells of one record. Each is parsed alone, so that a broken quote can't swallow the rows after it. */
export function cellsOf(
  text: string,
  { delimiter, hasBareQuotes }: Dialect,
): string[] | 'unclosed' | 'broken' {
  try {
    return (
      parse(text, { delimiter, record_delimiter: '\n', trim: true, relax_quotes: hasBareQuotes })[0] ?? []
    );
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'unclosed' : 'broken';
  }
}

export const widthOf = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== '') + 1;

/** Reads on to the end of a cell that has line breaks. If that makes no row that fits, it puts the lines back. */
export async function cellsAcrossLines(
  first: string,
  lines: Lines,
  dialect: Dialect,
  fits: (cells: string[]) => boolean,
): Promise<string[] | undefined> {
  const taken: Line[] = [];
  let text = first;
  for (let line = await lines.next(); line; line = await lines.next()) {
    taken.push(line);
    if ('reason' in line) break;
    text += `\n${line.text}`;
    if (Buffer.byteLength(text) > MAX_ROW_BYTES) break;
    const cells = line.text.includes('"') ? cellsOf(text, dialect) : 'unclosed';
    if (Array.isArray(cells) && fits(cells)) return cells;
    if (cells !== 'unclosed') break;
  }
  lines.putBack(taken);
  return undefined;
}

const rawTextOf = (line: Line): string => ('text' in line ? line.text : (line.undecoded ?? ''));

/**
 * If a refused line ends inside a quoted cell, takes the rest of its record. Those lines may hold a user's own
 * text, which must not be read as rows. If nothing closes the quote, it was a slip, and the lines are put back.
 */
export async function restOfRecord(refused: Line, lines: Lines, { delimiter }: Dialect): Promise<Line[]> {
  const leavesOpen = (text: string): boolean => text.split('"').length % 2 === 0;
  if (!leavesOpen(rawTextOf(refused))) return [];
  const taken: Line[] = [];
  for (let bytes = 0, line = await lines.next(); line; line = await lines.next()) {
    taken.push(line);
    const text = rawTextOf(line);
    bytes += text.length + 1;
    const [, afterQuote] = /^[^"]*"(.*)$/s.exec(text.replaceAll('""', '')) ?? [];
    const isClosed = afterQuote === '' || afterQuote?.startsWith(delimiter);
    if (isClosed && !leavesOpen(afterQuote ?? '')) return taken;
    if (bytes > MAX_ROW_BYTES || (afterQuote !== undefined && !isClosed)) break;
  }
  lines.putBack(taken);
  return [];
}
