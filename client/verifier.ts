import { COOKIES } from '../layers/core/contract/cookie-names.ts';
import type { Claims, Session } from '../layers/core/contract/session.ts';
import { JWKS_PATH } from '../layers/core/contract/well-known.ts';
import { bearerToken, type HeaderReader } from '../layers/core/tokens/verify/credentials.ts';
import type { FetchJson } from '../layers/core/tokens/verify/public-keys.ts';
import { createTokenVerifier, type VerifiedToken } from '../layers/core/tokens/verify/token-verifier.ts';
import { VerificationError } from '../layers/core/tokens/verify/verification-error.ts';
import { type RequestView, verifyRequest } from '../layers/core/tokens/verify/verify-request.ts';
import { isSecure, parseOrigins, parseUrl } from './url-options.ts';

/** Options of {@link createVerifier}. */
export interface VerifierOptions {
  /** The service's issuer: the stack's `Issuer` output. */
  readonly issuer: string;
  /** The service's `audience`, which is `baton` unless you changed it. */
  readonly audience: string;
  /**
   * Where the public keys are: the stack's `JwksUrl` output.
   * @default `${issuer}/.well-known/jwks.json`
   */
  readonly jwksUrl?: string;
  /**
   * Other origins whose pages may make unsafe requests, or open WebSockets, with the access cookie.
   * @default - none
   */
  readonly allowedOrigins?: readonly string[];
}

/** A Fetch API `Request` (Hono, Next.js) or a Node `IncomingMessage` (Express, Fastify). */
export interface IncomingRequest {
  /** If absent, the request is held to the CSRF rule as an unsafe one. */
  readonly method?: string;
  /** A Fetch API request's whole URL tells its host, where it has no `Host` header. */
  readonly url?: string;
  /** A `Headers` object, or a record with names in lower case. */
  readonly headers:
    | { get(name: string): string | null }
    | Readonly<Record<string, string | readonly string[] | undefined>>;
}

/** Verifies access tokens with no database lookup, as the `stateless` authorizer does. */
export interface Verifier<UserClaims = Claims> {
  /**
   * Takes a token, or a request with an `Authorization` header or the access cookie. The session is frozen.
   * @throws VerificationError whose `status` is the one to answer with.
   */
  verify(tokenOrRequest: string | IncomingRequest): Promise<Session<UserClaims>>;
}

const fetchJson: FetchJson = async (url, timeoutMs) => {
  // Frameworks such as Next.js would otherwise keep a revoked key in a cache of their own.
  const reply = await fetch(url, {
    redirect: 'manual',
    cache: 'no-store',
    signal: AbortSignal.timeout(timeoutMs),
  });
  if (reply.status !== 200) throw new Error(`The reply has status ${reply.status}.`);
  return reply.json();
};

export function viewOf({ method = '', url = '', headers }: IncomingRequest): RequestView {
  const sent: HeaderReader = (name) => {
    if (typeof headers.get === 'function') return headers.get(name);
    const value = (headers as Record<string, string | string[] | undefined>)[name];
    return Array.isArray(value) ? value.join(name === 'cookie' ? ';' : ',') : value;
  };
  const host = (): string | undefined => /^https?:\/\/([^/]+)/.exec(url)?.[1];
  const header: HeaderReader = (name) => sent(name) ?? (name === 'host' ? host() : undefined);
  return { method, header, isWebSocket: /websocket/i.test(header('upgrade') ?? '') };
}

/**
 * Makes a verifier for servers that no `SessionAuthorizer` guards. Make one and keep it: it caches keys.
 *
 * @throws TypeError if an option is missing or wrong.
 * @example
 * const verifier = createVerifier({ issuer: process.env.BATON_ISSUER, audience: 'baton' });
 * const { userId, claims } = await verifier.verify(request);
 */
export function createVerifier<UserClaims = Claims>(options: VerifierOptions): Verifier<UserClaims> {
  parseUrl('issuer', options.issuer);
  const issuer = options.issuer.trim().replace(/\/$/, '');
  const { audience } = options;
  if (typeof audience !== 'string' || audience === '') {
    throw new TypeError('audience is required. It is "baton" unless the service sets another.');
  }
  const jwksUrl = parseUrl('jwksUrl', options.jwksUrl ?? issuer + JWKS_PATH);
  if (!isSecure(jwksUrl)) {
    throw new TypeError(`Keys must come over https, or anyone on the way could swap them: ${jwksUrl}`);
  }
  const policy = {
    cookieNames: [COOKIES.access, COOKIES.sharedAccess],
    allowedOrigins: parseOrigins(options.allowedOrigins),
  };
  const verifyToken = createTokenVerifier({ issuer, audience, jwksUrl: jwksUrl.href, fetchJson });

  function verifyEither(input: string | IncomingRequest): Promise<VerifiedToken> {
    if (!input) throw new VerificationError('missing_token', 'No access token was given.');
    if (typeof input !== 'string') return verifyRequest(viewOf(input), verifyToken, policy);
    return verifyToken(bearerToken(input) ?? input.trim());
  }

  return { verify: async (input) => (await verifyEither(input)).session as Session<UserClaims> };
}
