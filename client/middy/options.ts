import { isRequirement, REQUIREMENT_FORMS } from '../../layers/core/contract/required-claims.ts';
import type { RequiredClaims } from '../../layers/core/contract/settings.ts';
import type { VerifierOptions } from '../verifier-setup.ts';

/** Options of `requireSession`. */
export interface RequireSessionOptions extends VerifierOptions {
  /**
   * Claims that the user must have, as for a `SessionAuthorizer`. Anyone else gets 403.
   * @default - none
   */
  readonly requiredClaims?: RequiredClaims;
}

const OPTION_NAMES = Object.keys({
  issuer: true,
  audience: true,
  jwksUrl: true,
  allowedOrigins: true,
  requiredClaims: true,
  maxAuthAge: true,
} satisfies Record<keyof RequireSessionOptions, true>);

/** A misspelt `requiredClaims`, or the authorizer's `revocation`, would otherwise guard less than it seems to. */
export function refuseUnknownOptions(options: RequireSessionOptions): void {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) {
    throw new TypeError(`Unknown option ${JSON.stringify(unknown)}. Use one of: ${OPTION_NAMES.join(', ')}.`);
  }
}

export function parseRequiredClaims(claims: RequiredClaims = {}): RequiredClaims {
  if (Object.prototype.toString.call(claims) !== '[object Object]') {
    throw new TypeError("requiredClaims must be a plain object such as { role: 'admin' }.");
  }
  for (const [name, value] of Object.entries(claims)) {
    if (isRequirement(value)) continue;
    throw new TypeError(`requiredClaims.${name} must be ${REQUIREMENT_FORMS}, not ${JSON.stringify(value)}.`);
  }
  return claims;
}
