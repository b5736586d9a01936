import { randomBytes } from 'node:crypto';
import { SignJWT } from 'jose/jwt/sign';
import { ACCESS_TOKEN_TYPE } from '../contract/token-profile.ts';
import { settings } from '../platform/settings.ts';
import type { StoredKey } from './keys/key-list.ts';
import { type ProfileCopy, withProfileClaims } from './profile-claims.ts';
import { claimsOf, type SessionClaims, type SignInRecord, signInClaims } from './session-claims.ts';

export interface AccessToken {
  readonly jwt: string;
  readonly expiresIn: number;
}

/** What an access token says of its session. */
export interface TokenSubject extends SessionClaims, ProfileCopy, SignInRecord {
  readonly userId: string;
  readonly sessionId: string;
  readonly cv: number;
}

/** The token never outlasts `sessionExpiresAt`, which is in milliseconds. */
export async function signAccessToken(
  session: TokenSubject,
  sessionExpiresAt: number,
  key: StoredKey,
): Promise<AccessToken> {
  const { issuer, audience, accessTokenSeconds, cookieDomain, signIn } = settings();
  const iat = Math.floor(Date.now() / 1000);
  const exp = Math.min(iat + accessTokenSeconds, Math.floor(sessionExpiresAt / 1000));
  const jwt = await new SignJWT({
    // First, so that they never displace a user's own claims of these names.
    ...(signIn && signInClaims(session)),
    ...withProfileClaims(claimsOf(session), session),
    iss: issuer,
    aud: audience,
    sub: session.userId,
    client_id: 'baton',
    iat,
    exp,
    jti: randomBytes(16).toString('base64url'),
    sid: session.sessionId,
    cv: session.cv,
  })
    .setProtectedHeader({
      alg: key.alg,
      typ: ACCESS_TOKEN_TYPE,
      kid: key.kid,
      ...(cookieDomain && { shared: true }),
    })
    .sign(key.privateJwk);
  return { jwt, expiresIn: Math.max(0, exp - iat) };
}
