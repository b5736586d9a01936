import type { VerifierOptions } from '../verifier-setup.ts';

/** Options of `requireSession`. */
export interface RequireSessionOptions extends VerifierOptions {}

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
