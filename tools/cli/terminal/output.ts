import stringWidth from 'string-width';
import { printable } from './escape.ts';

// All output passes through here, line by line, so that no caller can forget to escape users' text.
const joined = (lines: readonly string[]): string => lines.map((line) => `${printable(line)}\n`).join('');

/** Prints a result to standard output. */
export function print(...lines: readonly string[]): void {
  printAll(lines);
}

/** Prints a result that may have more lines than a call can have arguments. */
export function printAll(lines: readonly string[]): void {
  process.stdout.write(joined(lines));
}

/** Tells the person something on standard error, out of a script's way. */
export function tell(...lines: readonly string[]): void {
  process.stderr.write(joined(lines));
}

/** The lines of a value as JSON. Escaping them for the terminal leaves the value unchanged. */
export function jsonLines(value: unknown): string[] {
  return JSON.stringify(value, null, 2).split('\n');
}

/** The lines of a table, aligned by the width that each cell takes on screen. */
export function tableLines(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widthOf = (column: number): number =>
    cells.reduce((widest, row) => Math.max(widest, stringWidth(row[column] ?? '')), 0);
  const widths = cells[0]?.map((_, column) => widthOf(column)) ?? [];
  const pad = (cell: string, column: number): string =>
    cell + ' '.repeat((widths[column] ?? 0) - stringWidth(cell));
  return cells.map((row) => row.map(pad).join('  ').trimEnd());
}

/** A number with the words that go with it, as in "1,200 users". */
export function counted(count: number, one: string, several = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : several}`;
}

/** An ISO 8601 time in UTC, to the minute. */
export function shortTime(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 16)}Z`;
}
