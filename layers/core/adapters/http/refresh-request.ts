import type * as v from 'valibot';
import { COOKIES } from '../../contract/cookie-names.ts';
import { Refusal } from '../../contract/errors.ts';
import {
  type KeyCookieDemand,
  keysIn,
  labelsIn,
  logoutsIn,
  SHARED_JAR_HEADER,
  tagOf,
} from '../../contract/jar.ts';
import type { refreshBody } from '../../contract/routes/refresh.ts';
import { settings } from '../../platform/settings.ts';
import type { RefreshRequest } from '../../sessions/refresh-session.ts';
import { cookiesNamed, formBody, type HttpEvent, jarOf, requireTrustedOrigin } from './request.ts';

export interface HttpRefresh extends RefreshRequest {
  readonly isOAuthForm: boolean;
  /** The request's cookies; empty if the token came in the body. */
  readonly jar: string;
  readonly keyInHeader: string | undefined;
  /** Whether the token of the cookie may be spent only once its retry key is in the jar. */
  readonly needsKeyCookie: boolean;
  /** The app needs the access token as a cookie, even if the session is a `hybrid` one. */
  readonly wantsAccessCookie: boolean;
}

function retryKeyOf(event: HttpEvent): string | undefined {
  const key = event.headers['idempotency-key'];
  if (key === undefined || /^[ -~]{16,128}$/.test(key)) return key;
  throw new Refusal('invalid_request', 'Idempotency-Key must be 16 to 128 printable ASCII characters.');
}

/** RFC 6749, section 6. Baton has no clients to authenticate, so their credentials are ignored. */
function tokenOfOAuthForm(form: URLSearchParams): string {
  const grantType = form.get('grant_type');
  if (grantType && grantType !== 'refresh_token') {
    throw new Refusal('unsupported_grant_type', 'grant_type must be refresh_token.');
  }
  const [token, ...others] = form.getAll('refresh_token');
  if (grantType && token && others.length === 0) return token;
  throw new Refusal('invalid_request', 'A form must have grant_type=refresh_token and one refresh_token.');
}

/** An app that is alone with the jar keeps its key to itself, and so saves a request. */
function isJarShared({ headers }: HttpEvent): boolean {
  if (headers[SHARED_JAR_HEADER] !== undefined) return true;
  return headers.origin !== undefined && settings().allowedOrigins.some((other) => other !== headers.origin);
}

function needsKeyCookie(event: HttpEvent, demand: KeyCookieDemand | undefined): boolean {
  // A proxy that does not pass the label on would not bring a key back either.
  const isWorthAsking = demand === 'required' && labelsIn(jarOf(event)).length > 0;
  return isWorthAsking || (demand !== undefined && isJarShared(event));
}

/** A token in the body wins over the cookie. */
export function readRefreshRequest(
  event: HttpEvent,
  body: v.InferOutput<typeof refreshBody>,
  ip: string,
): HttpRefresh {
  const form = formBody(event);
  const token = form ? tokenOfOAuthForm(form) : body.refresh_token;
  const viaCookie = token === undefined;
  if (viaCookie) requireTrustedOrigin(event);
  const jar = viaCookie ? jarOf(event) : '';
  const inHeader = retryKeyOf(event);
  return {
    presented: viaCookie ? cookiesNamed(event, COOKIES.refresh) : [token],
    viaCookie,
    // A key in the jar goes first, since whoever next holds the jar will have it.
    retryKeysFor: (presented) => [
      ...keysIn(jar, tagOf(presented)).map(({ value }) => value),
      ...(inHeader ? [inHeader] : []),
    ],
    loggedOut: logoutsIn(jar).map(({ sessionId }) => sessionId),
    ip,
    isAfterRefusal: body.after_refusal === true,
    // Loaded late, so that a usual refresh does not pay for the code of accounts.
    cutOff: async (userId) => (await import('../../accounts/cut-off.ts')).cutOff(userId),
    withWholeProfile: async (session) =>
      (await import('../../accounts/session-profile.ts')).withWholeProfile(session),
    isOAuthForm: form !== undefined,
    jar,
    keyInHeader: inHeader,
    needsKeyCookie: viaCookie && needsKeyCookie(event, body.key_cookie),
    wantsAccessCookie: body.access_cookie === true,
  };
}
