import { EXACT_NUMBER_ADVICE, hasInexactNumber } from '../../../../layers/core/contract/exact-numbers.ts';
import { isObject } from '../../../input/parse-json.ts';
import type { Entry } from '../files/entry.ts';
import type { Loss } from '../losses.ts';
import { FORMATTED_NUMBER, NULL_WORD, ROUNDED_NUMBER, withoutTextMark } from '../spreadsheet-text.ts';
import { parseTime } from './time.ts';

/** Refuses one row. The message is whole sentences, and quotes no value from the row. */
export class RowFault extends Error {}

// A spreadsheet writes these in its user's language.
const TRUE = /^(true|t|yes|y|1|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE = /^(false|f|no|n|0|falsch|faux|falso|onwaar)$/i;

const MAX_NAMES_KEPT = 500;
const NOTHING: ReadonlySet<string> = new Set();

export type Field = readonly [name: string, value: unknown];

/** For a function of a field's name, since every row has the same few names. */
export function memoised<Result>(compute: (name: string) => Result): (name: string) => Result {
  const results = new Map<string, Result>();
  return (name) => {
    const known = results.get(name);
    if (known !== undefined) return known;
    const result = compute(name);
    if (results.size < MAX_NAMES_KEPT) results.set(name, result);
    return result;
  };
}

/** What `password_hash`, `Password Hash` and `passwordHash` share. Auth0's `_id` keeps its underscore. */
export const keyOf = memoised((name) =>
  name
    .trim()
    .toLowerCase()
    .replace(/(?!^)[\s_-]/g, ''),
);

/**
 * The fields of one user, read alike from JSON's values and CSV's text. An empty field gives undefined. It knows
 * which fields have been read, so that the others can be looked over.
 */
export class Row {
  /** The fields' names as the file spells them, less those that are skipped. */
  readonly names: string[] = [];
  readonly losses: Loss[] = [];
  readonly #values = new Map<string, unknown>();
  readonly #read = new Set<string>();
  readonly #lost = new Set<string>();
  readonly #skipped: Field[] = [];
  readonly #parts: Row[] = [];
  readonly #syntax: Entry['syntax'];
  readonly #skippedKeys: ReadonlySet<string>;

  constructor(value: unknown, syntax: Entry['syntax'] = 'json', skippedKeys = NOTHING) {
    if (!isObject(value)) throw new RowFault('It is not a JSON object.');
    this.#syntax = syntax;
    this.#skippedKeys = skippedKeys;
    for (const name of Object.keys(value)) {
      const key = keyOf(name);
      if (skippedKeys.has(key)) this.#skipped.push([name, this.#unlessEmpty(name, value[name])]);
      else {
        this.names.push(name);
        this.#values.set(key, value[name]);
      }
    }
    if (this.#values.size < this.names.length) throw new RowFault('It has the same field in two spellings.');
  }

  /** More fields of the same user, which are skipped and looked over as the row's own are. */
  part(value: unknown): Row {
    const part = new Row(value, 'json', this.#skippedKeys);
    this.#parts.push(part);
    return part;
  }

  lose(...losses: readonly Loss[]): void {
    for (const loss of losses) {
      const key = JSON.stringify([loss.kind, loss.name, loss.value]);
      if (!this.#lost.has(key)) this.losses.push(loss);
      this.#lost.add(key);
    }
  }

  /** Marks fields as read that say nothing beyond what the source has taken from others. */
  passOver(...names: string[]): void {
    for (const name of names) this.#read.add(keyOf(name));
  }

  has(name: string): boolean {
    return this.#values.has(keyOf(name));
  }

  value(name: string): unknown {
    this.#read.add(keyOf(name));
    return this.#peek(name);
  }

  text(name: string): string | undefined {
    const value = this.value(name);
    if (value === undefined) return undefined;
    if (Number.isSafeInteger(value)) return String(value);
    if (typeof value === 'number')
      throw new RowFault(`${name} is a number that can't be kept exactly. Put it in quotes.`);
    if (typeof value !== 'string') throw new RowFault(`${name} must be text.`);
    if (this.#syntax === 'json') return value;
    if (ROUNDED_NUMBER.test(value)) {
      throw new RowFault(
        `${name} is a number that a spreadsheet has rounded. Use the original file, or open that column as text.`,
      );
    }
    return withoutTextMark(value);
  }

  /** For a field that must never refuse its row. It stays unread, since it may hold more than is taken from it. */
  glance(name: string): unknown {
    const value = this.#peek(name);
    return this.#syntax === 'csv' && typeof value === 'string' ? withoutTextMark(value) : value;
  }

  /** An id that was changed on its way would match nothing in the app's own tables. */
  id(name: string): string | undefined {
    if (this.#syntax === 'csv' && FORMATTED_NUMBER.test(String(this.value(name)))) {
      throw new RowFault(
        `${name} is a number with a point or separators. Use the original file, or save that column as plain digits.`,
      );
    }
    return this.text(name);
  }

  flag(name: string): boolean | undefined {
    const value = this.value(name);
    if (value === undefined) return undefined;
    const word = typeof value === 'object' ? '' : String(value).trim();
    if (TRUE.test(word) || FALSE.test(word)) return TRUE.test(word);
    throw new RowFault(`${name} must be true or false.`);
  }

  /** In ISO 8601. */
  time(name: string): string | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const time = parseTime(text.trim());
    if (!time)
      throw new RowFault(`${name} must be a time such as 2024-01-31T09:30:00Z, with the year first.`);
    return time.toISOString();
  }

  /** Whether a ban that ends at this time still runs. Baton's bans have no end, so it becomes a lasting one. */
  isBannedUntil(name: string): boolean {
    if (this.text(name) === 'infinity') return true;
    const until = this.time(name);
    if (until === undefined || Date.parse(until) <= Date.now()) return false;
    this.lose({ kind: 'ban_end', value: until });
    return true;
  }

  /** An object, or the JSON text of one. */
  object(name: string): Record<string, unknown> | undefined {
    const value = this.value(name);
    if (value === undefined) return undefined;
    const object = typeof value === 'string' ? parsedOrUndefined(value) : value;
    if (!isObject(object)) throw new RowFault(`${name} must be a JSON object.`);
    if (hasInexactNumber(object)) throw new RowFault(`${name} has ${EXACT_NUMBER_ADVICE}.`);
    return object;
  }

  /** An array, or the JSON text of one. */
  list(name: string): unknown[] | undefined {
    const value = this.value(name);
    if (value === undefined) return undefined;
    const list = typeof value === 'string' ? parsedOrUndefined(value) : value;
    if (!Array.isArray(list)) throw new RowFault(`${name} must be a JSON array.`);
    return list;
  }

  /** The objects in a list. */
  rows(name: string): Row[] {
    const list = this.list(name) ?? [];
    if (!list.every(isObject)) throw new RowFault(`${name} must be a list of JSON objects.`);
    return list.map((item) => new Row(item));
  }

  required(name: string): string {
    const text = this.text(name);
    if (text === undefined) throw new RowFault(`It has no ${name}.`);
    return text;
  }

  /** The first of these fields that has a value, to be the username. */
  firstOf(...names: string[]): string {
    for (const name of names) {
      const text = this.text(name);
      if (text !== undefined) return text;
    }
    throw new RowFault(`It has no ${names.join(' or ')} to be its username.`);
  }

  /** The fields that have a value, and that nothing has read. */
  unread(): Field[] {
    const fields = this.#parts.flatMap((part) => part.unread());
    for (const name of this.names) {
      const value = this.#read.has(keyOf(name)) ? undefined : this.#peek(name);
      if (value !== undefined) fields.push([name, value]);
    }
    return fields;
  }

  /** The fields that have a value, and were skipped. */
  skipped(): Field[] {
    const own = this.#skipped.filter(([, value]) => value !== undefined);
    return own.concat(this.#parts.flatMap((part) => part.skipped()));
  }

  #peek(name: string): unknown {
    return this.#unlessEmpty(name, this.#values.get(keyOf(name)));
  }

  #unlessEmpty(name: string, value: unknown): unknown {
    if (value === undefined || value === null || value === '') return undefined;
    // Null is also somebody's name.
    return this.#syntax === 'csv' && name !== 'username' && NULL_WORD.test(String(value)) ? undefined : value;
  }
}

export const isFalse = (value: unknown): boolean =>
  typeof value !== 'object' && FALSE.test(String(value).trim());

export function parsedOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
