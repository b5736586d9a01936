import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import type { Reply } from '../loopback.ts';
import type { CorsSpec } from '../template/api.ts';

function lists(allowed: readonly string[] = [], value: string): boolean {
  const given = value.toLowerCase();
  const wildcards = ['*', given.replace(/^(https?:\/\/).*/, '$1*')];
  return allowed.some((each) => [given, ...wildcards].includes(each.toLowerCase()));
}

function originHeaders(
  cors: CorsSpec,
  { headers: { origin } }: IncomingMessage,
): OutgoingHttpHeaders | undefined {
  if (origin === undefined || !lists(cors.AllowOrigins, origin)) return undefined;
  return {
    'access-control-allow-origin': origin,
    ...(cors.AllowCredentials && { 'access-control-allow-credentials': 'true' }),
    ...(cors.ExposeHeaders && { 'access-control-expose-headers': cors.ExposeHeaders.join(',') }),
    vary: 'origin',
  };
}

export const isPreflight = ({ method, headers }: IncomingMessage): boolean =>
  method === 'OPTIONS' && Boolean(headers.origin && headers['access-control-request-method']);

/** A preflight that asks too much gets no CORS headers at all. */
function preflightHeaders(cors: CorsSpec, request: IncomingMessage): OutgoingHttpHeaders | undefined {
  const method = request.headers['access-control-request-method'] ?? '';
  const names = request.headers['access-control-request-headers']?.match(/[^,\s]+/g) ?? [];
  const headers = originHeaders(cors, request);
  const isAllowed = lists(cors.AllowMethods, method) && names.every((name) => lists(cors.AllowHeaders, name));
  if (!headers || !isAllowed) return undefined;
  return {
    ...headers,
    'access-control-allow-methods': cors.AllowMethods?.join(','),
    'access-control-allow-headers': cors.AllowHeaders?.join(',') ?? '',
    'access-control-max-age': String(cors.MaxAge ?? 0),
  };
}

/** Replaces a function's own CORS headers with the gateway's. */
export function withCors(cors: CorsSpec, request: IncomingMessage, reply: Reply): Reply {
  const own = Object.entries(reply.headers).filter(([name]) => !name.startsWith('access-control-'));
  const added = isPreflight(request) ? preflightHeaders(cors, request) : originHeaders(cors, request);
  return { ...reply, headers: { ...Object.fromEntries(own), ...added } };
}
