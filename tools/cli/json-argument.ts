import { existsSync } from 'node:fs';
import { hasInexactNumber } from '../../layers/core/contract/exact-numbers.ts';
import { InputError } from '../input/input-error.ts';
import { readJsonFile } from '../input/json-file.ts';
import { isObject, parseJson } from '../input/parse-json.ts';
import { Failure } from './failure.ts';

/** An argument that is JSON itself, or `@` and the name of a file of JSON. */
export function jsonArgument(argument: string): unknown {
  const path = argument.startsWith('@') ? argument.slice(1) : undefined;
  const value = path === undefined ? typedJson(argument) : namedFile(path);
  if (hasInexactNumber(value)) {
    const source = path ?? 'The argument';
    throw new Failure(
      'usage',
      `${source} has a number too large to keep exactly. Put it in quotes, as a string.`,
    );
  }
  return value;
}

export function claimsArgument(argument: string): Record<string, unknown> {
  const claims = jsonArgument(argument);
  if (!isObject(claims))
    throw new Failure('usage', 'Claims must be a JSON object, such as {"role":"admin"}.');
  return claims;
}

function typedJson(argument: string): unknown {
  try {
    return parseJson(argument, 'The argument');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const hint = `Quote it for your shell, as in '{"role":"admin"}', or put it in a file and give @FILE.`;
    throw new Failure('usage', error.message, hint);
  }
}

function namedFile(path: string): unknown {
  if (existsSync(path)) return readJsonFile(path);
  throw new Failure(
    'usage',
    `There is no file ${path}. An argument that starts with @ names a file of JSON.`,
  );
}
