import { decodeJwt } from 'jose/jwt/decode';
import { Refusal, Unavailable } from '../../contract/errors.ts';
import type { Session } from '../../contract/session.ts';
import { JWKS_PATH } from '../../contract/well-known.ts';
import { settings } from '../../platform/settings.ts';
import { sessionAddress } from '../../platform/table/item-keys.ts';
import type { SessionProof } from '../../sessions/logout.ts';
import { nodeFetchJson } from '../../tokens/verify/node-request.ts';
import { createTokenVerifier } from '../../tokens/verify/token-verifier.ts';
import { VerificationError } from '../../tokens/verify/verification-error.ts';
import { verifyRequest } from '../../tokens/verify/verify-request.ts';
import { accessCookieName } from './cookies.ts';
import { type HttpEvent, jarOf } from './request.ts';

const { issuer, audience, apiUrl, absoluteSeconds, allowedOrigins } = settings();
const verifyEvenIfExpired = createTokenVerifier({
  issuer,
  audience,
  jwksUrl: apiUrl + JWKS_PATH,
  fetchJson: nodeFetchJson,
  expiryToleranceSeconds: absoluteSeconds,
});

const notChecked = (cause: unknown): Unavailable =>
  new Unavailable('The access token could not be checked.', { cause });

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
    throw notChecked(cause);
  }
}

/** What an authorizer would say, for a route that has none because only some of its callers are signed in. */
export async function requireAccessToken(event: HttpEvent): Promise<Session> {
  const header = (name: string): string | undefined =>
    name === 'cookie' ? jarOf(event) : event.headers[name];
  const policy = { cookieNames: [accessCookieName()], allowedOrigins };
  const verified = await verifyRequest({ method: 'POST', header }, verifyEvenIfExpired, policy).catch(
    (cause) => {
      if (!(cause instanceof VerificationError) || cause.status === 503) throw notChecked(cause);
      if (cause.code === 'cross_site_request') throw new Refusal(cause.code, cause.message);
    },
  );
  if (verified && Date.now() < verified.session.expiresAt * 1000) return verified.session;
  throw new Refusal(
    'invalid_token',
    'This needs a good access token of the session that asked for the code.',
  );
}
