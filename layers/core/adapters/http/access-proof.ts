import { decodeJwt } from 'jose/jwt/decode';
import { Unavailable } from '../../contract/errors.ts';
import { JWKS_PATH } from '../../contract/well-known.ts';
import { settings } from '../../platform/settings.ts';
import { sessionAddress } from '../../platform/table/item-keys.ts';
import type { SessionProof } from '../../sessions/logout.ts';
import { nodeFetchJson } from '../../tokens/verify/node-fetch-json.ts';
import { createTokenVerifier } from '../../tokens/verify/token-verifier.ts';
import { VerificationError } from '../../tokens/verify/verification-error.ts';

const { issuer, audience, apiUrl, absoluteSeconds } = settings();
const verifyEvenIfExpired = createTokenVerifier({
  issuer,
  audience,
  jwksUrl: apiUrl + JWKS_PATH,
  fetchJson: nodeFetchJson,
  expiryToleranceSeconds: absoluteSeconds,
});

/** The session that an access token says it is of. Unverified, so it may choose among proofs but is none. */
export function claimedSessionId(token: string | undefined): string | undefined {
  try {
    const { sid } = decodeJwt(token ?? '');
    return typeof sid === 'string' ? sid : undefined;
  } catch {
    return undefined;
  }
}

/** What an access token proves to a logout: its session, or nothing. */
export async function accessProof(token: string): Promise<SessionProof[]> {
  try {
    const { userId, sessionId, expiresAt } = (await verifyEvenIfExpired(token)).session;
    return [
      { kind: 'access', ...sessionAddress(userId, sessionId), isExpired: Date.now() >= expiresAt * 1000 },
    ];
  } catch (cause) {
    if (cause instanceof VerificationError && cause.code === 'invalid_token') return [];
    throw new Unavailable('The access token could not be checked.', { cause });
  }
}
