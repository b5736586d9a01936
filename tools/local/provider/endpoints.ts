import type { IncomingMessage } from 'node:http';
import { demoFileAt, serveFile } from '../demo-files.ts';
import { json, type Reply, readBody, splitTarget } from '../loopback.ts';
import { authorize } from './authorize.ts';
import { ALGORITHM } from './id-tokens.ts';
import { refusalPage } from './pages.ts';
import type { Registration } from './registration.ts';
import { type Issued, redeem, userInfo } from './token.ts';

const MAX_FORM_BYTES = 16_384;

interface Parts extends Issued {
  readonly origin: string;
  readonly registrations: readonly Registration[];
}

function metadataOf(issuer: string): object {
  return {
    issuer,
    authorization_endpoint: `${issuer}/authorize`,
    token_endpoint: `${issuer}/token`,
    userinfo_endpoint: `${issuer}/userinfo`,
    jwks_uri: `${issuer}/jwks`,
    scopes_supported: ['openid', 'email', 'profile', 'name'],
    response_types_supported: ['code'],
    response_modes_supported: ['query', 'form_post'],
    grant_types_supported: ['authorization_code'],
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: [ALGORITHM],
    token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'],
    code_challenge_methods_supported: ['S256'],
    authorization_response_iss_parameter_supported: true,
  };
}

/** It vouches for anyone, so no other site may fill in its form, or read it under a name that points here. */
function isFromHere({ method, headers }: IncomingMessage, origin: string): boolean {
  return `http://${headers.host}` === origin && (method === 'GET' || (headers.origin ?? origin) === origin);
}

/** Answers a request to any of the providers that the stand-in plays. */
export async function answerAsProvider(parts: Parts, request: IncomingMessage): Promise<Reply> {
  const { origin, registrations, idTokens } = parts;
  if (!isFromHere(request, origin))
    return refusalPage(403, `The stand-in answers only its own pages, at ${origin}.`);
  const { path, query } = splitTarget(request);
  const file = path.startsWith('/_local/demo/') && demoFileAt(path);
  if (file) return serveFile(file);

  const registration = registrations.find(({ issuer }) => `${origin}${path}`.startsWith(`${issuer}/`));
  if (!registration) return refusalPage(404, 'The stand-in plays no such provider.');
  const body = await readBody(request, MAX_FORM_BYTES);
  if (!body) return refusalPage(413, 'The form is too large.');
  const form = new URLSearchParams(body.toString());

  switch (`${request.method} ${`${origin}${path}`.slice(registration.issuer.length)}`) {
    case 'GET /.well-known/openid-configuration':
      return json(200, metadataOf(registration.issuer));
    case 'GET /jwks':
      return json(200, await idTokens.jwks());
    case 'GET /authorize':
      return authorize(registration, parts, new URLSearchParams(query));
    case 'POST /authorize':
      return authorize(registration, parts, new URLSearchParams(query), form);
    case 'POST /token':
      return redeem(registration, parts, form, request.headers.authorization);
    case 'GET /userinfo':
      return userInfo(registration, parts, request.headers.authorization);
    default:
      return refusalPage(404, 'The stand-in has no such endpoint.');
  }
}
