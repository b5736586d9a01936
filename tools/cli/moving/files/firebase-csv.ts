import { counted } from '../../terminal/output.ts';
import { BROKEN_QUOTE, cellsOf, widthOf } from './csv-cells.ts';
import type { Entries, Entry, RefusedRow } from './entry.ts';
import type { Lines } from './lines.ts';

/** The file has no header. These are the places of the fields, by the names that they have in Firebase's JSON. */
const PLACES = {
  localId: 0,
  email: 1,
  emailVerified: 2,
  passwordHash: 3,
  salt: 4,
  displayName: 5,
  photoUrl: 6,
  createdAt: 23,
  phoneNumber: 25,
  disabled: 26,
};
/** Each has the user's id there, and then their address. */
const PROVIDER_PLACES = {
  'google.com': 7,
  'facebook.com': 11,
  'twitter.com': 15,
  'github.com': 19,
  'apple.com': 28,
  'microsoft.com': 32,
  'gc.apple.com': 36,
  'playgames.google.com': 40,
  'linkedin.com': 44,
  'yahoo.com': 48,
};
/** Older files end here. */
const CLAIMS_PLACE = 27;
const MAX_WIDTH = 52;
/** A spreadsheet drops the last columns if they are empty in every row. */
const MIN_WIDTH = PLACES.createdAt + 1;
/** Some releases of Firebase's command write the claims, commas and all, with no quotes around them. */
const BARE_CLAIMS = /,(\{".*\}),*$/;

function firebaseCellsOf(text: string, delimiter: string): string[] | undefined {
  const dialect = { delimiter, hasBareQuotes: true };
  const claims = BARE_CLAIMS.exec(text);
  const before = claims && cellsOf(`${text.slice(0, claims.index)},`, dialect);
  if (Array.isArray(before) && before.length === CLAIMS_PLACE + 1)
    return before.with(CLAIMS_PLACE, claims?.[1] ?? '');
  const cells = cellsOf(text, dialect);
  return Array.isArray(cells) ? cells : undefined;
}

/** How many cells the file's rows must have, if this line is one of Firebase's. */
export function firebaseWidthOf(text: string, delimiter: string): number | undefined {
  const cells = firebaseCellsOf(text, delimiter) ?? [];
  const isFirebase = cells.length >= MIN_WIDTH && /^(true|false)$/i.test(cells[PLACES.emailVerified] ?? '');
  return isFirebase ? Math.min(cells.length, CLAIMS_PLACE + 1) : undefined;
}

/** Google's and Apple's ids. Anything else has slipped into their place, past a comma in a display name. */
const PORTABLE_ID = /^\d+(\.\w+\.\d+)?$/;

const providersIn = (cells: readonly string[]): object[] =>
  Object.entries(PROVIDER_PLACES).flatMap(([providerId, place]) => {
    const [id = '', email] = cells.slice(place, place + 2);
    return id === '' ? [] : { providerId, rawId: PORTABLE_ID.test(id) ? id : undefined, email };
  });

function entryOf(row: number, cells: readonly string[], width: number): Entry | RefusedRow {
  // With no time in its place, the cells past the claims are ones that have slipped.
  const maxWidth = /^\d/.test(cells[PLACES.createdAt] ?? '') ? MAX_WIDTH : CLAIMS_PLACE + 1;
  if (cells.length < width || widthOf(cells) > maxWidth) {
    return {
      row,
      reason: `It has ${counted(cells.length, 'cell')}, which is not a row of Firebase's. Export as JSON instead.`,
    };
  }
  const fields = Object.entries(PLACES).map(([field, place]) => [field, cells[place]]);
  return {
    row,
    syntax: 'csv',
    value: {
      ...Object.fromEntries(fields),
      customAttributes: cells[CLAIMS_PLACE],
      providerUserInfo: providersIn(cells),
    },
  };
}

export async function* readFirebaseCsv(lines: Lines, delimiter: string, width: number): Entries {
  let isPastTitles = false;
  for (let line = await lines.next(); line; line = await lines.next()) {
    if ('reason' in line) {
      yield line;
      continue;
    }
    const cells = firebaseCellsOf(line.text, delimiter);
    if (cells && widthOf(cells) <= (isPastTitles ? 0 : 2)) continue;
    isPastTitles = true;
    yield cells ? entryOf(line.row, cells, width) : { row: line.row, reason: BROKEN_QUOTE };
  }
}
