import { stringify } from 'csv-stringify/sync';
import type { PortableUser } from '../../../layers/core/contract/moving.ts';
import { printable } from '../terminal/escape.ts';
import { COLUMNS } from './sources/baton.ts';
import { INNER_FORMULA, markAsText } from './spreadsheet-text.ts';

export interface ExportFormat {
  readonly start: string;
  textOf(users: readonly PortableUser[]): string;
}

const recordOf = (user: PortableUser): Record<string, unknown> =>
  Object.fromEntries(Object.entries(COLUMNS).map(([column, field]) => [column, user[field]]));

export const NDJSON: ExportFormat = {
  start: '',
  // Escaped, since such a file is often printed. That leaves JSON's values as they are.
  textOf: (users) => users.map((user) => `${printable(JSON.stringify(recordOf(user)))}\n`).join(''),
};

function cellOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'string') return markAsText(value);
  return printable(JSON.stringify(value)).replace(INNER_FORMULA, '\\u003b');
}

// Import trims a cell that has no quotes, and some spreadsheets split one at a semicolon.
const csvOf = (rows: string[][]): string =>
  stringify(rows, { record_delimiter: 'windows', quoted_match: /^\s|\s$|[;\t\r\n]/ });

export const CSV: ExportFormat = {
  // Without the byte-order mark, Excel reads the file in the system's code page.
  start: `\ufeff${csvOf([Object.keys(COLUMNS)])}`,
  textOf: (users) => csvOf(users.map((user) => Object.values(recordOf(user)).map(cellOf))),
};
