import type { Reply } from '../loopback.ts';
import { subjectOf } from './id-tokens.ts';
import { formPostPage, refusalPage, signInPage } from './pages.ts';
import type { Registration } from './registration.ts';
import type { Issued } from './token.ts';

const ADDRESS = /^[^\s@]{1,64}@[^\s@]{1,255}$/;

/** The error for a request that comes from the right client, but is not one that the stand-in serves. */
function errorIn(query: URLSearchParams): string | undefined {
  if (query.get('response_type') !== 'code') return 'unsupported_response_type';
  if (!query.get('scope')?.split(' ').includes('openid')) return 'invalid_scope';
  const hasPkce =
    query.get('code_challenge_method') === 'S256' && /^[\w-]{43}$/.test(query.get('code_challenge') ?? '');
  if (!hasPkce) return 'invalid_request';
  // It keeps no session, so it always has to ask.
  return query.get('prompt') === 'none' ? 'login_required' : undefined;
}

function sendBack(
  { issuer, redirectUri }: Registration,
  query: URLSearchParams,
  result: { code: string; user?: string } | { error: string },
): Reply {
  const state = query.get('state');
  const answer = new URLSearchParams({ ...result, ...(state !== null && { state }), iss: issuer });
  if (query.get('response_mode') === 'form_post') return formPostPage(redirectUri, answer);
  return { status: 303, headers: { location: `${redirectUri}?${answer}`, 'cache-control': 'no-store' } };
}

/** `ada.lovelace@example.com` is Ada Lovelace. */
const nameFrom = (email: string): string =>
  email
    .replace(/@.*/, '')
    .replaceAll('.', ' ')
    .replace(/(?<=^| )\p{L}/gu, (letter) => letter.toUpperCase());

function asApplesUser(name: string, email: string): string {
  const [firstName, ...rest] = name.split(' ');
  return JSON.stringify({ name: { firstName, lastName: rest.join(' ') }, email });
}

/** The authorization endpoint. Without `form` it shows the sign-in page, and with one it takes the answer. */
export function authorize(
  registration: Registration,
  { codes, introduced }: Issued,
  query: URLSearchParams,
  form?: URLSearchParams,
): Reply {
  const { name, clientId, redirectUri } = registration;
  // With either of these wrong, there is nowhere safe to send the browser (RFC 6749, 4.1.2.1).
  if (query.get('client_id') !== clientId) return refusalPage(400, `The client id must be ${clientId}.`);
  if (query.get('redirect_uri') !== redirectUri) {
    return refusalPage(400, `The redirect URI must be ${redirectUri}.`);
  }
  const error = errorIn(query);
  if (error) return sendBack(registration, query, { error });
  if (!form) return signInPage(name, query.get('login_hint') ?? '', '');
  if (form.has('decline')) return sendBack(registration, query, { error: 'access_denied' });

  const email = form.get('email')?.trim() ?? '';
  const typedName = form.get('name')?.trim() ?? '';
  if (!ADDRESS.test(email))
    return signInPage(name, email, typedName, 'Enter an address such as ada@example.com.');
  const [scopes, fullName] = [query.get('scope')?.split(' '), typedName || nameFrom(email)];
  const grant = {
    registration,
    email,
    verified: !form.has('unverified'),
    name: scopes?.includes('profile') ? fullName : undefined,
    challenge: query.get('code_challenge') ?? '',
    nonce: query.get('nonce') ?? undefined,
  };
  const code = codes.issue(grant);
  if (!scopes?.includes('name') || introduced.has(subjectOf(grant)))
    return sendBack(registration, query, { code });
  introduced.add(subjectOf(grant));
  return sendBack(registration, query, { code, user: asApplesUser(fullName, email) });
}
