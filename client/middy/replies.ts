import { describeError } from '../../layers/core/contract/errors.ts';
import type { GatewayEvent } from '../../layers/core/tokens/verify/gateway-event.ts';
import type { VerificationError } from '../../layers/core/tokens/verify/verification-error.ts';

/** Only what every kind of gateway takes: a REST API answers 502 to a reply with any other field. */
export interface Reply {
  readonly statusCode: number;
  readonly headers: Record<string, string>;
  readonly multiValueHeaders?: Record<string, string[]>;
  readonly body: string;
}

type Code = VerificationError['code'];

/** The challenges are those of RFC 6750, 3.1, which names no error to a request that had no token. */
const headersByCode = (maxAuthAge?: number): Record<Code, Record<string, string>> => ({
  missing_token: { 'WWW-Authenticate': 'Bearer' },
  invalid_token: { 'WWW-Authenticate': 'Bearer error="invalid_token"' },
  insufficient_scope: { 'WWW-Authenticate': 'Bearer error="insufficient_scope"' },
  // RFC 9470, 3.
  insufficient_user_authentication: {
    'WWW-Authenticate': `Bearer error="insufficient_user_authentication", max_age="${maxAuthAge}"`,
  },
  cross_site_request: {},
  temporarily_unavailable: { 'Retry-After': '1' },
});

/** Header names are spelled as Middy's own middlewares look for them. */
const errorReply = (statusCode: number, error: Code, description: string, maxAuthAge?: number): Reply => ({
  statusCode,
  headers: {
    'Content-Type': 'application/json; charset=utf-8',
    'X-Content-Type-Options': 'nosniff',
    'Cache-Control': 'no-store',
    ...headersByCode(maxAuthAge)[error],
  },
  body: JSON.stringify({ error, error_description: description }),
});

export const preflightReply = (): Reply => ({ statusCode: 204, headers: {}, body: '' });

/** The cause of an outage goes to the log, not to the caller. */
export function refusalReply(error: VerificationError, maxAuthAge: number | undefined): Reply {
  if (error.status !== 503) return errorReply(error.status, error.code, error.message, maxAuthAge);
  console.error(`Baton is unavailable. ${describeError(error)}`);
  return errorReply(503, error.code, 'The token could not be checked for now. Try again shortly.');
}

/** A load balancer that sends `multiValueHeaders` and no `headers` also reads only those of the reply. */
export function fittedTo({ headers, multiValueHeaders }: GatewayEvent, reply: Reply): Reply {
  if (headers || !multiValueHeaders) return reply;
  const lists = Object.entries(reply.headers).map(([name, value]) => [name, [value]]);
  return { ...reply, multiValueHeaders: Object.fromEntries(lists) };
}
