import * as v from 'valibot';
import { EXACT_NUMBER_ADVICE, hasInexactNumber } from '../contract/exact-numbers.ts';
import { isJsonObject, jsonBytes, text } from '../contract/input.ts';
import type { Claims } from '../contract/session.ts';
import { OWN_CLAIMS } from '../contract/token-profile.ts';
import { fitsToken, MAX_CLAIMS_BYTES } from './session-claims.ts';

const reservedName = (claims: Claims): string | undefined =>
  Object.keys(claims).find((name) => OWN_CLAIMS.has(name) || name === '__proto__');

/** Claims that a token can carry. */
export const tokenClaimsSchema = v.pipe(
  v.custom<Claims>(isJsonObject, 'must be a JSON object'),
  v.check(
    fitsToken,
    `must be at most ${MAX_CLAIMS_BYTES} bytes of JSON; keep anything larger in session data`,
  ),
  v.check(
    (claims) => reservedName(claims) === undefined,
    ({ input }) => `must not use the reserved name "${reservedName(input)}"`,
  ),
);

/** Claims as they come in. Stored ones are not held to this, since the first release took any number. */
export const claimsSchema = v.pipe(
  tokenClaimsSchema,
  v.check((claims) => !hasInexactNumber(claims), `has ${EXACT_NUMBER_ADVICE}`),
);

/** Names of claims. Those of any claims that fit a token are within the limit. */
export const claimNamesSchema = v.pipe(
  v.array(text, 'must be a list of names'),
  v.check(
    (names) => jsonBytes(names) <= MAX_CLAIMS_BYTES,
    `must be at most ${MAX_CLAIMS_BYTES} bytes of JSON`,
  ),
);
