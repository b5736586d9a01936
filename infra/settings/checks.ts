import { inspect } from 'node:util';
import { Duration, Token } from 'aws-cdk-lib';
import { nearestName } from './nearest-name.ts';

/** A setting that can't be used. Its message is one line and names the fix. */
export class SettingError extends TypeError {}

/** Returns the value of the setting `name` in its clean form, or throws a `SettingError`. */
export type Check<Clean> = (value: unknown, name: string) => Clean;

type Checks = Record<string, Check<unknown>>;
type Checked<Of extends Checks> = { -readonly [Name in keyof Of]: ReturnType<Of[Name]> };

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

function inWords(seconds: number): string {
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

/** Checks an object against one check for each name that it may have. */
export function checkAll<Of extends Checks>(checks: Of, value: unknown, parent?: string): Checked<Of> {
  const names = Object.keys(checks);
  const path = (name: string): string => (parent ? `${parent}.${name}` : name);
  if (!isRecord(value)) refuse(parent ?? 'The settings', 'an object', value);
  for (const name of Object.keys(value).filter((name) => !names.includes(name))) {
    const nearest = nearestName(name, names);
    const fix = nearest ? `Did you mean ${path(nearest)}?` : `Use one of: ${names.join(', ')}.`;
    throw new SettingError(`Unknown setting ${show(path(name))}. ${fix}`);
  }
  const entries = Object.entries(checks).map(([name, check]) => [name, check(value[name], path(name))]);
  return Object.fromEntries(entries) as Checked<Of>;
}

export const group =
  <Of extends Checks>(checks: Of): Check<Checked<Of>> =>
  (value, name) =>
    checkAll(checks, value, name);

export const optional =
  <Clean>(check: Check<Clean>): Check<Clean | undefined> =>
  (value, name) =>
    value === undefined ? undefined : check(value, name);

export const withDefault =
  <Clean>(fallback: unknown, check: Check<Clean>): Check<Clean> =>
  (value, name) =>
    check(value === undefined ? fallback : value, name);

export const flag: Check<boolean> = withDefault(false, (value, name) =>
  typeof value === 'boolean' ? value : refuse(name, 'true or false', value),
);

export const wholeNumber =
  (min: number, max: number): Check<number> =>
  (value, name) =>
    typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
      ? value
      : refuse(name, `a whole number from ${min} to ${max}`, value);

export const oneOf =
  <Word extends string | number>(...words: Word[]): Check<Word> =>
  (value, name) =>
    words.find((word) => word === value) ?? refuse(name, `one of ${words.join(', ')}`, value);

/** A list, without its duplicates. */
export const listOf =
  <Clean>(check: Check<Clean>): Check<Clean[]> =>
  (value, name) =>
    Array.isArray(value) && !Token.isUnresolved(value)
      ? [...new Set(value.map((item, index) => check(item, `${name}[${index}]`)))]
      : refuse(name, 'a list in square brackets', value);

/** A `Duration`, as seconds. */
export const seconds =
  (min: number, max: number): Check<number> =>
  (value, name) => {
    if (!(value instanceof Duration) || value.isUnresolved()) {
      refuse(name, 'a fixed Duration such as Duration.minutes(5)', value);
    }
    const amount = value.toMilliseconds() / 1000;
    if (amount < min || amount > max) refuse(name, `from ${inWords(min)} to ${inWords(max)}`, value);
    return Number.isInteger(amount) ? amount : refuse(name, 'a whole number of seconds', value);
  };

/** A construct, known by a property so that imported ones pass too. */
export const construct =
  <Type>(type: string, property: keyof Type & string): Check<Type> =>
  (value, name) =>
    isRecord(value) && property in value ? (value as Type) : refuse(name, `a CDK ${type}`, value);

/** Text that `clean` accepts. A value known only at deploy can't be checked, and passes as it is. */
export const text =
  (expected: string, clean: (text: string) => string | undefined): Check<string> =>
  (value, name) => {
    if (typeof value !== 'string') refuse(name, expected, value);
    return Token.isUnresolved(value) ? value : (clean(value.trim()) ?? refuse(name, expected, value));
  };
