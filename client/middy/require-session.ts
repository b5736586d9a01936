import type { Claims, Session } from '../../layers/core/contract/session.ts';
import { type GatewayEvent, viewOfEvent } from '../../layers/core/tokens/verify/gateway-event.ts';
import { VERIFIED_SESSION } from '../../layers/core/tokens/verify/session-context.ts';
import { VerificationError } from '../../layers/core/tokens/verify/verification-error.ts';
import { type RequestView, verifyRequest } from '../../layers/core/tokens/verify/verify-request.ts';
import { parseOrigins } from '../url-options.ts';
import { setUpVerifier } from '../verifier-setup.ts';
import { answerEarly } from './answer-early.ts';
import { type RequireSessionOptions, refuseUnknownOptions } from './options.ts';
import { fittedTo, preflightReply, type Reply, refusalReply } from './replies.ts';

/** Browsers send it with no token or cookie, and give up on the real request unless it succeeds. */
const isPreflight = ({ method, header }: RequestView): boolean =>
  method === 'OPTIONS' && Boolean(header('access-control-request-method'));

/**
 * A Middy middleware that runs the handler only for a signed-in user, and gives it `event.session`. It answers
 * any other request itself: 401, 403, 503 if the public keys can't be had, or 204 to a CORS preflight.
 *
 * @throws TypeError if an option is missing, unknown or wrong.
 * @example
 * export const handler = middy<APIGatewayProxyEventV2>()
 *   .use(requireSession<{ role: string }>({ issuer: process.env.BATON_ISSUER, audience: 'baton' }))
 *   .handler(async ({ session }) => ({ statusCode: 200, body: session.claims.role }));
 */
export function requireSession<UserClaims = Claims>(
  options: RequireSessionOptions,
): {
  // Middy adds these types to those of the handler's arguments. Without `context`, it would make that `any`.
  before: (request: { event: { readonly session: Session<UserClaims> }; context: object }) => Promise<void>;
} {
  refuseUnknownOptions(options);
  const { verifyToken, policy, guard } = setUpVerifier(options, parseOrigins(options.allowedOrigins));

  async function judge(request: RequestView): Promise<Session | Reply> {
    if (isPreflight(request)) return preflightReply();
    try {
      const token = await verifyRequest(request, verifyToken, policy);
      guard(token);
      return token.session;
    } catch (error) {
      if (error instanceof VerificationError) return refusalReply(error, options.maxAuthAge);
      throw error;
    }
  }

  return {
    async before(request: { event: object }) {
      const event = request.event as GatewayEvent;
      const verdict = await judge(viewOfEvent(event));
      if ('statusCode' in verdict) answerEarly(request, fittedTo(event, verdict));
      Object.assign(event, { session: verdict, [VERIFIED_SESSION]: verdict });
    },
  };
}
