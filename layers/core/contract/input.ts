import * as v from 'valibot';
import { Refusal } from './errors.ts';

export const text = v.string('must be a string');

/** A field that may be left out or null, as many JSON encoders write an absent value. */
export const optional = <Schema extends v.GenericSchema>(
  schema: Schema,
): v.GenericSchema<unknown, v.InferOutput<Schema> | undefined> =>
  v.pipe(
    v.nullish(schema, null),
    v.transform((value) => value ?? undefined),
  );

export const flag = optional(v.boolean('must be true or false'));

/** Says more of a field in the OpenAPI file and the manual: a description, or words of JSON Schema. It checks nothing. */
export const documented = <Schema extends v.GenericSchema>(
  schema: Schema,
  words: string | Record<string, unknown>,
): v.GenericSchema<unknown, v.InferOutput<Schema>> =>
  v.pipe(schema, v.metadata(typeof words === 'string' ? { description: words } : words));

/** A decoder leaves U+FFFD for each byte that is not UTF-8, and an encoder for each lone surrogate. */
export const isMisencoded = (value: string): boolean => /[\ufffd\p{Cs}]/u.test(value);

export const MISENCODED_ADVICE = 'must be sent as UTF-8, not as Latin-1 or another encoding';

/** All the characters that were lost look alike, so as a password one would pass for another. */
export function requireWellEncoded(field: string, value: string): void {
  if (isMisencoded(value)) throw new Refusal('invalid_request', `${field} ${MISENCODED_ADVICE}.`);
}

/** Cuts between characters, never inside one. */
export function cutToBytes(text: string | undefined, limit: number): string | undefined {
  const whole = text?.trim().toWellFormed() ?? '';
  const { read } = new TextEncoder().encodeInto(whole, new Uint8Array(limit));
  return whole.slice(0, read) || undefined;
}

export const isJsonObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The object in a text of JSON, if it holds one. The parser's own error would quote the text, secrets and all. */
export function jsonObjectIn(json: string): Record<string, unknown> | undefined {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson()), json);
  return parsed.success && isJsonObject(parsed.output) ? parsed.output : undefined;
}

/** The size of a value as JSON; infinite if it is nested too deeply to be written. */
export function jsonBytes(value: unknown): number {
  try {
    return Buffer.byteLength(JSON.stringify(value));
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

function describeIssue(issue: v.BaseIssue<unknown>): string {
  const field = v.getDotPath(issue)?.slice(0, 64);
  if (field === undefined) return `The request ${issue.message}.`;
  if (issue.expected === 'never') return `${JSON.stringify(field)} is not a field of this request.`;
  return issue.input === undefined ? `${field} is required.` : `${field} ${issue.message}.`;
}

/** Checks outside input against a schema, and refuses it by naming the first field that is wrong. */
export function parseInput<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
): v.InferOutput<Schema> {
  // The library's own messages quote the value, which may be a password.
  const result = v.safeParse(schema, input, { abortEarly: true, message: 'is not valid' });
  if (result.success) return result.output;
  throw new Refusal('invalid_request', describeIssue(result.issues[0]));
}
