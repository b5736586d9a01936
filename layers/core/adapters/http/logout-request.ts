import * as v from 'valibot';
import { COOKIES } from '../../contract/cookie-names.ts';
import { Unavailable } from '../../contract/errors.ts';
import { JWKS_PATH } from '../../contract/well-known.ts';
import { optional, parseInput, text } from '../../platform/input.ts';
import { settings } from '../../platform/settings.ts';
import { sessionAddress } from '../../platform/table/item-keys.ts';
import type { SessionProof } from '../../sessions/logout.ts';
import { decodeRefreshTokens, hashSecret } from '../../tokens/refresh-token.ts';
import { bearerToken } from '../../tokens/verify/credentials.ts';
import { nodeFetchJson } from '../../tokens/verify/node-fetch-json.ts';
import { createTokenVerifier } from '../../tokens/verify/token-verifier.ts';
import { VerificationError } from '../../tokens/verify/verification-error.ts';
import { accessCookieName } from './cookies.ts';
import { cookiesNamed, type HttpEvent, jsonBody, mayUseCookies, requireTrustedOrigin } from './request.ts';

export interface LogoutRequest {
  readonly scope: 'this' | 'all';
  readonly proofs: readonly SessionProof[];
  readonly clearsCookies: boolean;
}

const logoutBody = v.object({
  refresh_token: optional(text),
  scope: optional(v.picklist(['this', 'all'], 'must be "this" or "all"')),
});

const { issuer, audience, apiUrl, absoluteSeconds } = settings();
const verifyEvenIfExpired = createTokenVerifier({
  issuer,
  audience,
  jwksUrl: apiUrl + JWKS_PATH,
  fetchJson: nodeFetchJson,
  expiryToleranceSeconds: absoluteSeconds,
});

const refreshProofs = (texts: readonly string[], viaCookie: boolean): SessionProof[] =>
  decodeRefreshTokens(texts).map((token) => {
    const { userHash, sessionId } = token;
    return { kind: 'refresh', userHash, sessionId, secretHash: hashSecret(token), viaCookie };
  });

async function accessProof(token: string): Promise<SessionProof[]> {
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

/** An access token costs a fetch of the keys, so it is read only where a refresh token may not be enough. */
async function proofsFrom(
  refresh: SessionProof[],
  accessTokens: readonly string[],
  scope: LogoutRequest['scope'],
): Promise<SessionProof[]> {
  if (refresh.length > 0 && scope === 'this') return refresh;
  return [...refresh, ...(await Promise.all(accessTokens.map(accessProof))).flat()];
}

/** Works out which session a logout means. A token in the body or the header wins over cookies. */
export async function readLogoutRequest(event: HttpEvent): Promise<LogoutRequest> {
  const { refresh_token: inBody, scope = 'this' } = parseInput(logoutBody, jsonBody(event));
  const inHeader = bearerToken(event.headers.authorization ?? '');
  if (inBody === undefined && inHeader === undefined) requireTrustedOrigin(event);

  const named = await proofsFrom(
    refreshProofs(inBody ? [inBody] : [], false),
    inHeader ? [inHeader] : [],
    scope,
  );
  if (!mayUseCookies(event)) return { scope, proofs: named, clearsCookies: false };

  const inJar = refreshProofs(cookiesNamed(event, COOKIES.refresh), true);
  if (named.length === 0) {
    const proofs = await proofsFrom(inJar, cookiesNamed(event, accessCookieName()), scope);
    return { scope, proofs, clearsCookies: true };
  }
  // A `hybrid` session shows both kinds. Cookies of another session are not this logout's to clear.
  const ofNamedSession = inJar.filter((cookie) =>
    named.some(({ sessionId }) => sessionId === cookie.sessionId),
  );
  const clearsCookies = inJar.length === 0 || ofNamedSession.length > 0;
  return { scope, proofs: scope === 'all' ? [...named, ...ofNamedSession] : named, clearsCookies };
}
