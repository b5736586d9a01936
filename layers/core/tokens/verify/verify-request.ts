import { COOKIES } from '../../contract/cookie-names.ts';
import { hasLeft } from '../../contract/jar.ts';
import { bearerToken, CSRF_ADVICE, cookieValues, type HeaderReader, passesCsrf } from './credentials.ts';
import type { VerifiedToken, VerifyToken } from './token-verifier.ts';
import { VerificationError } from './verification-error.ts';

/** What matters of a request, whichever server or gateway received it. */
export interface RequestView {
  readonly method: string;
  readonly header: HeaderReader;
  /** It opens with a GET, yet can change things and be read across origins. */
  readonly isWebSocket?: boolean;
  /** A token that came some other way than the `Authorization` header, and counts the same. */
  readonly token?: string;
}

export interface CookiePolicy {
  /** Most trusted first. */
  readonly cookieNames: readonly string[];
  readonly allowedOrigins: readonly string[];
}

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

const notABearerToken = (): VerificationError =>
  new VerificationError('invalid_token', 'The Authorization header must be "Bearer" and a token.');

interface Cookie {
  readonly name: string;
  readonly token: string;
  /** The whole `Cookie` header that it came in. */
  readonly jar: string;
}

/** Any sibling host can plant the shared cookie, so it counts only where the service chose to trust them. */
async function verifyCookie({ name, token, jar }: Cookie, verifyToken: VerifyToken): Promise<VerifiedToken> {
  const verified = await verifyToken(token);
  if (hasLeft(jar, verified.session.sessionId)) {
    throw new VerificationError('invalid_token', 'The cookie is of a session that this browser has left.');
  }
  if (name !== COOKIES.sharedAccess || verified.isShared) return verified;
  throw new VerificationError(
    'invalid_token',
    'The cookie is a shared one, but the service has no cookieDomain.',
  );
}

/** A stale cookie may stand beside a good one. Of the first name that has a good one, the newest wins. */
async function verifyCookies(groups: readonly Cookie[][], verifyToken: VerifyToken): Promise<VerifiedToken> {
  let failure: unknown;
  for (const cookies of groups) {
    let newest: VerifiedToken | undefined;
    for (const outcome of await Promise.allSettled(
      cookies.map((cookie) => verifyCookie(cookie, verifyToken)),
    )) {
      if (outcome.status === 'fulfilled') {
        if (!newest || outcome.value.issuedAt > newest.issuedAt) newest = outcome.value;
      } else if (!failure || outcome.reason.code === 'temporarily_unavailable') {
        failure = outcome.reason;
      }
    }
    if (newest) return newest;
  }
  throw failure;
}

export const isSafe = ({ isWebSocket, method }: RequestView): boolean =>
  !isWebSocket && SAFE_METHODS.includes(method);

/** Finds a request's access token and verifies it. A bearer token wins over cookies. */
export async function verifyRequest(
  request: RequestView,
  verifyToken: VerifyToken,
  { cookieNames, allowedOrigins }: CookiePolicy,
): Promise<VerifiedToken> {
  const authorization = request.header('authorization') ?? '';
  const token = bearerToken(authorization) ?? request.token;
  if (token) return verifyToken(token);
  // Any other scheme is someone else's, such as the password that a browser adds for a staging site.
  if (/^\s*bearer\s*$/i.test(authorization)) throw notABearerToken();

  const jar = request.header('cookie') ?? '';
  const groups = cookieNames.map((name) => cookieValues(jar, name).map((token) => ({ name, token, jar })));
  if (groups.every((cookies) => cookies.length === 0)) {
    if (authorization) throw notABearerToken();
    throw new VerificationError('missing_token', 'The request has no access token.');
  }
  if (!isSafe(request) && !passesCsrf(request.header, allowedOrigins)) {
    throw new VerificationError('cross_site_request', CSRF_ADVICE);
  }
  return verifyCookies(groups, verifyToken);
}
