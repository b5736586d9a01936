import type { JWTVerifyResult } from 'jose';
import { decodeProtectedHeader } from 'jose/decode/protected_header';
import { jwtVerify } from 'jose/jwt/verify';
import type { Session } from '../../contract/session.ts';
import { ACCESS_TOKEN_TYPE, CLOCK_SKEW_SECONDS, userClaimsOf } from '../../contract/token-profile.ts';
import { type FetchJson, jwksSource, type KeySource, type PublicKey, PublicKeys } from './public-keys.ts';
import { VerificationError } from './verification-error.ts';

export interface VerifiedToken {
  readonly session: Session;
  readonly claimsVersion: number;
  /** In seconds. */
  readonly issuedAt: number;
  readonly key: PublicKey;
  /** Its service has a `cookieDomain`, which the token's header tells. */
  readonly isShared: boolean;
}

export interface TokenVerifierOptions {
  readonly issuer: string;
  readonly audience: string;
  readonly jwksUrl: string;
  readonly fetchJson: FetchJson;
  /** Used in place of a plain fetch of `jwksUrl`. */
  readonly keySource?: KeySource;
  /** How long past its expiry a token still passes. Only logout has a reason to raise it. */
  readonly expiryToleranceSeconds?: number;
}

export type VerifyToken = (token: string) => Promise<VerifiedToken>;

/** Twice the largest token that Baton issues. */
const MAX_TOKEN_LENGTH = 8192;
export const CACHED_TOKENS = 2000;

const invalid = (why: string): VerificationError =>
  new VerificationError('invalid_token', `The access token ${why}.`);

/** Requests with the same token share one result, so no handler may change it for the next. */
function deepFreeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  for (const member of Object.values(value)) deepFreeze(member);
  return Object.freeze(value);
}

function keyIdOf(token: string): string {
  if (token.length > MAX_TOKEN_LENGTH) throw invalid(`is longer than ${MAX_TOKEN_LENGTH} characters`);
  try {
    const { kid } = decodeProtectedHeader(token);
    if (typeof kid === 'string') return kid;
  } catch {
    throw invalid('is not a JWT');
  }
  throw invalid('names no key');
}

/** The library's errors carry the token's claims, so only their kind is passed on. */
function explain(error: unknown): VerificationError {
  const { code, claim } = error as { code?: string; claim?: string };
  if (code === 'ERR_JWT_EXPIRED') return invalid('has expired');
  return invalid(claim ? `has a missing or wrong "${claim}"` : 'is not signed by the key that it names');
}

function toVerified({ payload, protectedHeader }: JWTVerifyResult, key: PublicKey): VerifiedToken {
  const { sub, sid, cv, iat, exp } = payload;
  if (typeof sub !== 'string' || typeof sid !== 'string' || typeof cv !== 'number' || !iat || !exp) {
    throw invalid('lacks one of sub, sid, cv, iat and exp');
  }
  const session = deepFreeze({ userId: sub, sessionId: sid, claims: userClaimsOf(payload), expiresAt: exp });
  return { session, claimsVersion: cv, issuedAt: iat, key, isShared: protectedHeader.shared === true };
}

/** Checks access tokens against the issuer's published keys, and remembers those that passed. */
export function createTokenVerifier(options: TokenVerifierOptions): VerifyToken {
  const { issuer, audience, expiryToleranceSeconds: clockTolerance = CLOCK_SKEW_SECONDS } = options;
  const keys = new PublicKeys(options.keySource ?? jwksSource(options.jwksUrl, options.fetchJson));
  const passed = new Map<string, VerifiedToken>();

  async function verifyAnew(token: string): Promise<VerifiedToken> {
    const key = await keys.find(keyIdOf(token));
    if (!key) throw invalid('names a key that the issuer does not publish');
    const result = await jwtVerify(token, key.key, {
      // The algorithm is the key's, whatever the token says (RFC 8725, 3.1).
      algorithms: [key.alg],
      typ: ACCESS_TOKEN_TYPE,
      issuer,
      audience,
      clockTolerance,
      currentDate: new Date(Date.now()),
    }).catch((error) => {
      throw explain(error);
    });
    const verified = toVerified(result, key);
    if (passed.size >= CACHED_TOKENS) passed.delete(passed.keys().next().value ?? '');
    passed.set(token, verified);
    return verified;
  }

  return (token) => {
    const seen = passed.get(token);
    if (!seen) return verifyAnew(token);
    const now = Date.now();
    const isUnexpired = now < (seen.session.expiresAt + clockTolerance) * 1000;
    if (isUnexpired && keys.peek(seen.key.kid, now) === seen.key) return Promise.resolve(seen);
    passed.delete(token);
    return verifyAnew(token);
  };
}
