import { describeError, Unavailable } from '../../layers/core/contract/errors.ts';
import type { Claims, Session } from '../../layers/core/contract/session.ts';
import { JWKS_PATH } from '../../layers/core/contract/well-known.ts';
import { bearerToken, CSRF_ADVICE, passesCsrf } from '../../layers/core/tokens/verify/credentials.ts';
import { isSafe } from '../../layers/core/tokens/verify/verify-request.ts';
import { batonFor } from './baton.ts';
import { forward, isForBaton } from './forward.ts';
import { type Identity, identifyByCookies, identifyByToken } from './identify.ts';
import { createKeyRedirects } from './key-redirects.ts';
import { type ServerSessionsOptions, settingsFrom } from './options.ts';
import { createRenewingVerifier } from './renewing-verifier.ts';
import { errorResponse, privateCopy } from './responses.ts';
import { requestWith, type Visit, visitOf } from './visit.ts';

/** Baton holds a new cookie for 30 s by default. One that lands later could overwrite its own successor. */
const COOKIES_GO_STALE_MS = 20_000;

type Render<UserClaims> = (
  session: Session<UserClaims> | undefined,
  request: Request,
) => Response | PromiseLike<Response>;

/** Keeps the visitors of a server-rendered app signed in. */
export interface ServerSessions<UserClaims = Claims> {
  /**
   * Answers one request. Baton's own routes are passed on to it. For any other, `render` gets the visitor's
   * session, which is undefined only if they are signed out, and the request with its cookies brought up to
   * date. `render` is not called if the answer is a redirect that prepares a refresh, a 403 or a 503.
   */
  handle(
    request: Request,
    render: Render<UserClaims>,
    options?: {
      /**
       * The visitor's IP address, or a list that ends with it. It reaches Baton only if `proxySecret` is set.
       * @default - Baton sees this server's address
       */
      readonly clientIp?: string | null;
    },
  ): Promise<Response>;
}

async function renderAs<UserClaims>(
  visit: Visit,
  { session, setCookies, ...credentials }: Identity<UserClaims>,
  render: Render<UserClaims>,
): Promise<Response> {
  const request = requestWith(visit, credentials);
  if (!setCookies) return render(session, request);
  const startedAt = Date.now();
  // Leaving the cookies out is as safe as a lost reply, since the retry key stays in the jar.
  const finish = (response: Response): Response =>
    privateCopy(response, Date.now() - startedAt < COOKIES_GO_STALE_MS ? setCookies : []);
  try {
    return finish(await render(session, request));
  } catch (thrown) {
    // React Router redirects by throwing a response.
    throw thrown instanceof Response ? finish(thrown) : thrown;
  }
}

function outageResponse(visit: Visit, error: unknown): Response {
  if (!(error instanceof Unavailable)) throw error;
  console.error(`Baton is unavailable. ${describeError(error)}`);
  return errorResponse(
    visit,
    'temporarily_unavailable',
    'This site is unavailable for now. Try again shortly.',
  );
}

/**
 * Makes the session handling of a server that renders pages. Make one and keep it: it caches keys.
 *
 * @throws TypeError if an option is missing or wrong.
 * @example
 * const sessions = createServerSessions({ issuer: process.env.BATON_ISSUER, audience: 'baton' });
 * const response = await sessions.handle(request, (session) => new Response(session?.userId ?? 'Log in'));
 */
export function createServerSessions<UserClaims = Claims>(
  options: ServerSessionsOptions,
): ServerSessions<UserClaims> {
  const settings = settingsFrom(options);
  const { issuer, audience } = options;
  const verifier = createRenewingVerifier<UserClaims>({
    issuer,
    audience,
    jwksUrl: settings.baseUrl + JWKS_PATH,
  });
  const redirectWithKeys = createKeyRedirects();

  /** Gives a response if the app is not to render. */
  async function admit(visit: Visit): Promise<Identity<UserClaims> | Response> {
    const baton = batonFor(settings, visit);
    if (isForBaton(visit)) return forward(visit, baton);

    const parts = { verifier, baton, isStrict: settings.isStrict };
    const token = bearerToken(visit.header('authorization') ?? '');
    if (token) return identifyByToken(visit, token, parts);

    // Also without cookies: browsers leave them out of another site's POST, whose visitor may well be signed in.
    if (!isSafe(visit) && !passesCsrf(visit.header, settings.allowedOrigins)) {
      return errorResponse(visit, 'cross_site_request', CSRF_ADVICE);
    }
    const found = await identifyByCookies(visit, parts);
    if (!('tags' in found)) return found;
    if (!visit.isWebSocket) return redirectWithKeys(visit, found.tags);
    return errorResponse(
      visit,
      'invalid_token',
      'A WebSocket follows no redirect. Refresh before you open it.',
    );
  }

  return {
    async handle(request, render, { clientIp } = {}) {
      const visit = visitOf(request, clientIp);
      const admitted = await admit(visit).catch((error) => outageResponse(visit, error));
      return 'jar' in admitted ? renderAs(visit, admitted, render) : admitted;
    },
  };
}
