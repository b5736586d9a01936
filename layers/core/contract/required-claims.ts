import type { Claims } from './session.ts';
import type { RequiredClaims } from './settings.ts';

type Requirement = RequiredClaims[string];

export const REQUIREMENT_FORMS =
  "text, a number, a boolean or a list of text, or a choice such as { anyOf: ['owner', 'admin'] }";

const isWord = (value: unknown): boolean => typeof value === 'string' && value !== '';

const isValue = (value: unknown): boolean =>
  isWord(value) || typeof value === 'boolean' || Number.isFinite(value);

const isListOf = (isItem: (item: unknown) => boolean, list: unknown): boolean =>
  Array.isArray(list) && list.length > 0 && [...list].every(isItem);

/** A second key, such as `noneOf`, would seem to guard something. */
function isChoice(value: unknown): boolean {
  const [first, ...others] = Object.entries(value ?? {});
  return first?.[0] === 'anyOf' && others.length === 0 && isListOf(isValue, first[1]);
}

/** For a value of `requiredClaims`. Undefined, an empty list or a hole in one would admit everyone. */
export const isRequirement = (value: unknown): boolean =>
  isValue(value) || isListOf(isWord, value) || isChoice(value);

function heldValues(claims: Claims, name: string): readonly unknown[] {
  const claim = claims[name];
  // OAuth writes scopes as one string of words (RFC 9068, 2.2.3).
  if (name === 'scope' && typeof claim === 'string') return claim.split(' ');
  return Array.isArray(claim) ? claim : [claim];
}

function meets(claims: Claims, name: string, wanted: Requirement): boolean {
  if (typeof wanted === 'object' && 'anyOf' in wanted)
    return wanted.anyOf.some((choice) => meets(claims, name, choice));
  const held = heldValues(claims, name);
  const values = name === 'scope' && typeof wanted === 'string' ? wanted.split(' ') : [wanted].flat();
  return values.every((value) => held.includes(value));
}

export const hasRequiredClaims = (claims: Claims, required: RequiredClaims): boolean =>
  Object.entries(required).every(([name, wanted]) => meets(claims, name, wanted));
