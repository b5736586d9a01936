import type { Claims } from './session.ts';
import type { RequiredClaims } from './settings.ts';

const isWord = (value: unknown): boolean => typeof value === 'string' && value !== '';

/** For a value of `requiredClaims`. Undefined, an empty list or a hole in one would admit everyone. */
export const isRequirement = (value: unknown): boolean =>
  Array.isArray(value)
    ? value.length > 0 && [...value].every(isWord)
    : isWord(value) || typeof value === 'boolean' || Number.isFinite(value);

function heldValues(claims: Claims, name: string): readonly unknown[] {
  const claim = claims[name];
  // OAuth writes scopes as one string of words (RFC 9068, 2.2.3).
  if (name === 'scope' && typeof claim === 'string') return claim.split(' ');
  return Array.isArray(claim) ? claim : [claim];
}

export const hasRequiredClaims = (claims: Claims, required: RequiredClaims): boolean =>
  Object.entries(required).every(([name, wanted]) => {
    const held = heldValues(claims, name);
    const values = name === 'scope' && typeof wanted === 'string' ? wanted.split(' ') : [wanted].flat();
    return values.every((value) => held.includes(value));
  });
