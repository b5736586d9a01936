import * as v from 'valibot';
import type { Claims } from '../contract/session.ts';
import { OWN_CLAIMS } from '../contract/token-profile.ts';
import { isJsonObject, jsonBytes } from '../platform/input.ts';

/** Any more, and browsers would drop the access cookie. */
const MAX_CLAIMS_BYTES = 2048;

const reservedName = (claims: Claims): string | undefined =>
  Object.keys(claims).find((name) => OWN_CLAIMS.has(name) || name === '__proto__');

export const claimsSchema = v.pipe(
  v.custom<Claims>(isJsonObject, 'must be a JSON object'),
  v.check(
    (claims) => jsonBytes(claims) <= MAX_CLAIMS_BYTES,
    `must be at most ${MAX_CLAIMS_BYTES} bytes of JSON; keep anything larger in session data`,
  ),
  v.check(
    (claims) => reservedName(claims) === undefined,
    ({ input }) => `must not use the reserved name "${reservedName(input)}"`,
  ),
);
