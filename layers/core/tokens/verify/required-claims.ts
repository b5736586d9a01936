import type { Claims } from '../../contract/session.ts';
import type { RequiredClaims } from '../../contract/settings.ts';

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
