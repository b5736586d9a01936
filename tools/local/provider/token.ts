import { hash } from 'node:crypto';
import { unescape as percentDecoded } from 'node:querystring';
import { json, type Reply } from '../loopback.ts';
import type { Codes } from './codes.ts';
import { type IdTokens, subjectOf, TOKEN_SECONDS } from './id-tokens.ts';
import type { Registration } from './registration.ts';

const NO_STORE = { 'cache-control': 'no-store' };

export interface Issued {
  readonly codes: Codes;
  readonly accessTokens: Codes;
  readonly idTokens: IdTokens;
  /** The subjects whose names have been posted, which Apple does once. */
  readonly introduced: Set<string>;
}

const refusal = (status: number, error: string): Reply => json(status, { error }, NO_STORE);

/** The client's id and secret, from the header or else from the form (RFC 6749, 2.3.1). */
function credentialsIn(form: URLSearchParams, authorization = ''): (string | null)[] {
  const basic = /^Basic (.+)$/i.exec(authorization)?.[1];
  if (!basic) return [form.get('client_id'), form.get('client_secret')];
  const parts = Buffer.from(basic, 'base64').toString().split(':');
  return parts.map((part) => percentDecoded(part.replaceAll('+', ' ')));
}

/** The token endpoint. */
export async function redeem(
  { issuer, clientId, clientSecret }: Registration,
  { codes, accessTokens, idTokens }: Issued,
  form: URLSearchParams,
  authorization?: string,
): Promise<Reply> {
  const [id, secret] = credentialsIn(form, authorization);
  if (id !== clientId || secret !== clientSecret) return refusal(401, 'invalid_client');
  if (form.get('grant_type') !== 'authorization_code') return refusal(400, 'unsupported_grant_type');

  const grant = codes.spend(form.get('code') ?? '');
  const isRight =
    grant?.registration.issuer === issuer &&
    grant.registration.clientId === clientId &&
    grant.registration.redirectUri === form.get('redirect_uri') &&
    grant.challenge === hash('sha256', form.get('code_verifier') ?? '', 'base64url');
  if (!isRight) return refusal(400, 'invalid_grant');
  const tokens = {
    access_token: accessTokens.issue(grant),
    token_type: 'Bearer',
    expires_in: TOKEN_SECONDS,
    id_token: await idTokens.sign(grant),
  };
  return json(200, tokens, NO_STORE);
}

/** The UserInfo endpoint, which is all that an access token opens. */
export function userInfo({ issuer }: Registration, { accessTokens }: Issued, authorization = ''): Reply {
  const grant = accessTokens.find(/^Bearer (.+)$/i.exec(authorization)?.[1] ?? '');
  if (grant?.registration.issuer !== issuer) return refusal(401, 'invalid_token');
  const { email, verified, name } = grant;
  return json(200, { sub: subjectOf(grant), email, email_verified: verified, name }, NO_STORE);
}
