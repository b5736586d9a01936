import { COOKIES } from '../layers/core/contract/cookie-names.ts';
import {
  hasRequiredClaims,
  isRequirement,
  REQUIREMENT_FORMS,
} from '../layers/core/contract/required-claims.ts';
import type { RequiredClaims } from '../layers/core/contract/settings.ts';
import { JWKS_PATH } from '../layers/core/contract/well-known.ts';
import { checkedMaxAuthAge, requireAuthAge } from '../layers/core/tokens/verify/auth-age.ts';
import type { FetchJson } from '../layers/core/tokens/verify/public-keys.ts';
import {
  createTokenVerifier,
  type VerifiedToken,
  type VerifyToken,
} from '../layers/core/tokens/verify/token-verifier.ts';
import { VerificationError } from '../layers/core/tokens/verify/verification-error.ts';
import type { CookiePolicy } from '../layers/core/tokens/verify/verify-request.ts';
import { isSecure, parseUrl } from './url-options.ts';

/** Options of `createVerifier`. */
export interface VerifierOptions {
  /** The service's issuer: the stack's `Issuer` output. */
  readonly issuer: string;
  /** The service's `audience`, which is `baton` unless you changed it. */
  readonly audience: string;
  /**
   * Where the public keys are: the stack's `JwksUrl` output.
   * @default `${issuer}/.well-known/jwks.json`
   */
  readonly jwksUrl?: string;
  /**
   * Other origins whose pages may make unsafe requests, or open WebSockets, with the access cookie. List each
   * one in full, with no wildcard. An app's origin, such as `capacitor://localhost`, counts too.
   * @default - none
   */
  readonly allowedOrigins?: readonly string[];
  /**
   * Claims that the user must have, as for a `SessionAuthorizer`. Anyone else gets 403.
   * @default - none
   */
  readonly requiredClaims?: RequiredClaims;
  /**
   * Refuses a user who signed in, or reauthenticated, more than this many seconds ago. It reads the token's
   * `auth_time`, so the service needs `stepUp`. To guard only some routes, call `signedInWithin` in those.
   * @default - a sign-in of any age passes
   */
  readonly maxAuthAge?: number;
}

const fetchJson: FetchJson = async (url, timeoutMs) => {
  // Frameworks such as Next.js would otherwise keep a revoked key in a cache of their own.
  const reply = await fetch(url, {
    redirect: 'manual',
    cache: 'no-store',
    signal: AbortSignal.timeout(timeoutMs),
  });
  if (reply.status !== 200) throw new Error(`The reply has status ${reply.status}.`);
  return reply.json();
};

function parseRequiredClaims(claims: RequiredClaims = {}): RequiredClaims {
  if (Object.prototype.toString.call(claims) !== '[object Object]') {
    throw new TypeError("requiredClaims must be a plain object such as { role: 'admin' }.");
  }
  for (const [name, value] of Object.entries(claims)) {
    if (isRequirement(value)) continue;
    throw new TypeError(`requiredClaims.${name} must be ${REQUIREMENT_FORMS}, not ${JSON.stringify(value)}.`);
  }
  return claims;
}

/** Throws for a valid token that the options rule out. The claims come first, since no new sign-in would help. */
function guardFrom(options: VerifierOptions): (token: VerifiedToken) => void {
  const requiredClaims = parseRequiredClaims(options.requiredClaims);
  const maxAuthAge = options.maxAuthAge === undefined ? undefined : checkedMaxAuthAge(options.maxAuthAge);
  return (token) => {
    if (!hasRequiredClaims(token.session.claims, requiredClaims))
      throw new VerificationError('insufficient_scope', 'A required claim is missing.');
    requireAuthAge(token, maxAuthAge);
  };
}

/**
 * Checks the options, and makes what `verifyRequest` needs of them. The caller has parsed the origins.
 * @internal
 */
export function setUpVerifier(
  options: VerifierOptions,
  allowedOrigins: readonly string[],
): { verifyToken: VerifyToken; policy: CookiePolicy; guard: (token: VerifiedToken) => void } {
  parseUrl('issuer', options.issuer);
  const issuer = options.issuer.trim().replace(/\/$/, '');
  const { audience } = options;
  if (typeof audience !== 'string' || audience === '') {
    throw new TypeError('audience is required. It is "baton" unless the service sets another.');
  }
  const jwksUrl = parseUrl('jwksUrl', options.jwksUrl ?? issuer + JWKS_PATH);
  if (!isSecure(jwksUrl)) {
    throw new TypeError(`Keys must come over https, or anyone on the way could swap them: ${jwksUrl}`);
  }
  return {
    verifyToken: createTokenVerifier({ issuer, audience, jwksUrl: jwksUrl.href, fetchJson }),
    policy: { cookieNames: [COOKIES.access, COOKIES.sharedAccess], allowedOrigins },
    guard: guardFrom(options),
  };
}
