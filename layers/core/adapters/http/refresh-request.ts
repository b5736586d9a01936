import * as v from 'valibot';
import { COOKIES } from '../../contract/cookie-names.ts';
import { Refusal } from '../../contract/errors.ts';
import { optional, parseInput, text } from '../../platform/input.ts';
import type { RefreshRequest } from '../../sessions/refresh-session.ts';
import { clientAddress } from './client-address.ts';
import { cookiesNamed, formBody, type HttpEvent, jsonBody, requireTrustedOrigin } from './request.ts';

const refreshBody = v.object({ refresh_token: optional(text) });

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

/** A token in the body wins over the cookie. */
export function readRefreshRequest(event: HttpEvent): RefreshRequest & { readonly isOAuthForm: boolean } {
  const form = formBody(event);
  const token = form ? tokenOfOAuthForm(form) : parseInput(refreshBody, jsonBody(event)).refresh_token;
  const viaCookie = token === undefined;
  if (viaCookie) requireTrustedOrigin(event);
  return {
    presented: viaCookie ? cookiesNamed(event, COOKIES.refresh) : [token],
    viaCookie,
    retryKey: retryKeyOf(event),
    ip: clientAddress(event),
    isOAuthForm: form !== undefined,
  };
}
