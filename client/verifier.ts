import type { Claims, Session } from '../layers/core/contract/session.ts';
import { bearerToken, type HeaderReader } from '../layers/core/tokens/verify/credentials.ts';
import { type GatewayEvent, viewOfEvent } from '../layers/core/tokens/verify/gateway-event.ts';
import type { VerifiedToken } from '../layers/core/tokens/verify/token-verifier.ts';
import { VerificationError } from '../layers/core/tokens/verify/verification-error.ts';
import { type RequestView, verifyRequest } from '../layers/core/tokens/verify/verify-request.ts';
import { withoutWildcards } from './url-options.ts';
import { setUpVerifier, type VerifierOptions } from './verifier-setup.ts';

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
   * Takes a token, or a request or Lambda event with an `Authorization` header or the access cookie. The
   * session is frozen.
   * @throws VerificationError whose `status` is the one to answer with.
   */
  verify(tokenOrRequest: string | IncomingRequest | GatewayEvent): Promise<Session<UserClaims>>;
}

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

/** Adapters such as serverless-http put a `requestContext` on a Node request, but no event has a `method`. */
const isEvent = (input: IncomingRequest | GatewayEvent): input is GatewayEvent =>
  !('method' in input) && ('requestContext' in input || 'httpMethod' in input);

/**
 * Makes a verifier for servers that no `SessionAuthorizer` guards. Make one and keep it: it caches keys.
 *
 * @throws TypeError if an option is missing or wrong.
 * @example
 * const verifier = createVerifier({ issuer: process.env.BATON_ISSUER, audience: 'baton' });
 * const { userId, claims } = await verifier.verify(request);
 */
export function createVerifier<UserClaims = Claims>(options: VerifierOptions): Verifier<UserClaims> {
  const allowedOrigins = withoutWildcards(options.allowedOrigins);
  const { verifyToken, policy, guard } = setUpVerifier(options, allowedOrigins);

  function verifyEither(input: string | IncomingRequest | GatewayEvent): Promise<VerifiedToken> {
    if (!input) throw new VerificationError('missing_token', 'No access token was given.');
    if (typeof input === 'string') return verifyToken(bearerToken(input) ?? input.trim());
    return verifyRequest(isEvent(input) ? viewOfEvent(input) : viewOf(input), verifyToken, policy);
  }

  return {
    async verify(input) {
      const token = await verifyEither(input);
      guard(token);
      return token.session as Session<UserClaims>;
    },
  };
}
