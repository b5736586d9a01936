import { inspect } from 'node:util';
import { Duration, type Stack, Token } from 'aws-cdk-lib';
import { nearestName } from './nearest-name.ts';

/** A setting that can't be used. Its message is one line and names the fix. */
export class SettingError extends TypeError {}

/** A kind of value that settings take. */
export interface Kind<Clean = unknown> {
  /** The type of such a prop, as TypeScript source. */
  readonly type: string;
  /** What the check allows, if the type does not say it all. */
  readonly allowed?: string;
  /** Returns the value of the setting `name` in its clean form, or throws a `SettingError`. */
  readonly check: (value: unknown, name: string) => Clean;
  /** Makes the prop from its spelling in JSON, if JSON can't hold it as it is. Nothing is looked up in AWS. */
  readonly fromJson?: (json: unknown, name: string, stack: Stack) => unknown;
  /** For an object: the name of its interface, its own settings, and what stands before their names. */
  readonly keys?: { readonly type: string; readonly settings: Settings; readonly prefix?: string };
}

/** What it takes to check one key of an object. With neither `default` nor `unset`, the key is required. */
interface Field {
  readonly kind: Kind;
  readonly default?: unknown;
  /** For a key that may stay undefined: what holds then, in words. */
  readonly unset?: string;
}

/** The declaration of a setting. `npm run reference` writes its types and its entry in the manual from this. */
export interface Setting extends Field {
  /** Markdown. An editor shows the first paragraph, and the manual shows all of it. */
  readonly text: string;
  /** The page under `docs` that shows its use, without `.md`. */
  readonly guide?: string;
  /** Gives the functions its clean value under this key of `settings()`. A released key never changes. */
  readonly passAs?: string;
}

type Fields = Record<string, Field>;
export type Settings = Record<string, Setting>;

export type Checked<Of extends Fields> = {
  readonly [Name in keyof Of]:
    | ReturnType<Of[Name]['kind']['check']>
    | (Of[Name] extends { unset: string } ? undefined : never);
};

export const HOUR = 3600;
export const DAY = 24 * HOUR;

const UNITS = [
  ['day', DAY, /^(d|days?)$/],
  ['hour', HOUR, /^(h|hrs?|hours?)$/],
  ['minute', 60, /^(m|mins?|minutes?)$/],
  ['second', 1, /^(s|secs?|seconds?)$/],
] as const;

export function inWords(seconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => seconds > 0 && seconds % size === 0) ?? ['second', 1];
  return `${seconds / size} ${unit}${seconds === size ? '' : 's'}`;
}

/** `inspect` escapes control characters, so a value can't drive the terminal. */
function show(value: unknown): string {
  if (value instanceof Duration) return value.toHumanString();
  if (Token.isUnresolved(value)) return 'a value known only at deploy';
  if (isRecord(value)) return 'an object';
  return inspect(value, {
    depth: 0,
    compact: true,
    breakLength: Infinity,
    maxStringLength: 80,
    maxArrayLength: 5,
  });
}

export function refuse(name: string, expected: string, value: unknown): never {
  const found = value === undefined ? 'but it is missing' : `not ${show(value)}`;
  throw new SettingError(`${name} must be ${expected}, ${found}.`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const isRequired = (field: Field): boolean => field.default === undefined && field.unset === undefined;

/** Maps each key of an object, and refuses one that `fields` does not have. */
function mapFields(
  fields: Fields,
  value: unknown,
  parent: string | undefined,
  map: (field: Field, given: unknown, name: string) => unknown,
): Record<string, unknown> {
  const names = Object.keys(fields);
  const path = (name: string): string => (parent ? `${parent}.${name}` : name);
  if (!isRecord(value)) refuse(parent ?? 'The settings', 'an object', value);
  for (const name of Object.keys(value).filter((name) => !names.includes(name))) {
    const nearest = nearestName(name, names);
    const fix = nearest ? `Did you mean ${path(nearest)}?` : `Use one of: ${names.join(', ')}.`;
    throw new SettingError(`Unknown setting ${show(path(name))}. ${fix}`);
  }
  return Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [name, map(field, value[name], path(name))]),
  );
}

/** Checks an object and fills in its defaults. */
export const checkAll = <Of extends Fields>(fields: Of, value: unknown, parent?: string): Checked<Of> =>
  mapFields(fields, value, parent, (field, given, name) => {
    if (given === undefined && field.unset !== undefined) return undefined;
    return field.kind.check(given === undefined ? field.default : given, name);
  }) as Checked<Of>;

/** Turns an object in its JSON spelling into props, which are still to be checked. */
export const allFromJson = (fields: Fields, json: unknown, stack: Stack, parent?: string): object =>
  mapFields(fields, json, parent, (field, given, name) => {
    const { fromJson } = field.kind;
    return fromJson && (given !== undefined || isRequired(field)) ? fromJson(given, name, stack) : given;
  });

/** An object of further settings. `type` names its interface. */
export const group = <Of extends Settings>(type: string, settings: Of): Kind<Checked<Of>> => ({
  type,
  keys: { type, settings },
  check: (value, name) => checkAll(settings, value, name),
  fromJson: (json, name, stack) => allFromJson(settings, json, stack, name),
});

/** Adds a step after the check of `kind`, such as a rule between the keys of a group. */
export const refine = <Clean, Refined>(
  kind: Kind<Clean>,
  step: (clean: Clean, name: string, given: unknown) => Refined,
): Kind<Refined> => ({ ...kind, check: (value, name) => step(kind.check(value, name), name, value) });

export const flag: Kind<boolean> = {
  type: 'boolean',
  check: (value, name) => (typeof value === 'boolean' ? value : refuse(name, 'true or false', value)),
};

export function wholeNumber(min: number, max: number): Kind<number> {
  const allowed = `a whole number from ${min} to ${max}`;
  return {
    type: 'number',
    allowed,
    check: (value, name) =>
      typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
        ? value
        : refuse(name, allowed, value),
  };
}

export const oneOf = <Word extends string | number>(...words: Word[]): Kind<Word> => ({
  type: words.map((word) => inspect(word)).join(' | '),
  check: (value, name) =>
    words.find((word) => word === value) ?? refuse(name, `one of ${words.join(', ')}`, value),
});

/** A list, without its duplicates. */
export const listOf = <Clean>({ type, allowed, check }: Kind<Clean>): Kind<Clean[]> => ({
  type: `readonly (${type})[]`,
  allowed: allowed && `a list in which each item is ${allowed}`,
  check: (value, name) =>
    Array.isArray(value) && !Token.isUnresolved(value)
      ? [...new Set(value.map((item, index) => check(item, `${name}[${index}]`)))]
      : refuse(name, 'a list in square brackets', value),
});

/** A `Duration`, whose clean form is a number of seconds. */
export function seconds(min: number, max: number): Kind<number> {
  const range = `from ${inWords(min)} to ${inWords(max)}`;
  const inJson = 'a whole number with a unit, such as "10s", "5m", "12h" or "30d"';
  return {
    type: 'Duration',
    allowed: `a duration ${range}`,
    check(value, name) {
      if (!(value instanceof Duration) || value.isUnresolved()) {
        refuse(name, 'a fixed Duration such as Duration.minutes(5)', value);
      }
      const amount = value.toMilliseconds() / 1000;
      if (amount < min || amount > max) refuse(name, range, value);
      return Number.isInteger(amount) ? amount : refuse(name, 'a whole number of seconds', value);
    },
    fromJson(json, name) {
      const [, amount, unit = ''] =
        (typeof json === 'string' && /^(\d{1,9}) *([a-z]+)$/.exec(json.trim())) || [];
      const [, size] = UNITS.find(([, , spelling]) => spelling.test(unit)) ?? refuse(name, inJson, json);
      return Duration.seconds(Number(amount) * size);
    },
  };
}

/** A construct, known by a property so that imported ones pass too. A message calls it `noun`. */
export const construct = <Type>(type: string, noun: string, property: keyof Type & string): Kind<Type> => ({
  type,
  check: (value, name) =>
    isRecord(value) && property in value ? (value as Type) : refuse(name, `a CDK ${noun}`, value),
});

/** Text that `clean` accepts. A value known only at deploy can't be checked, and passes as it is. */
export const text = (allowed: string, clean: (text: string) => string | undefined): Kind<string> => ({
  type: 'string',
  allowed,
  check(value, name) {
    if (typeof value !== 'string') refuse(name, allowed, value);
    return Token.isUnresolved(value) ? value : (clean(value.trim()) ?? refuse(name, allowed, value));
  },
});
