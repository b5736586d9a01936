import type { RequestView } from './verify-request.ts';

type HeaderMap = Readonly<Record<string, string | readonly string[] | undefined>>;

/**
 * The event of a Lambda function behind an HTTP API (payload 1.0 or 2.0), a REST API, a WebSocket API's
 * `$connect` route, a function URL or an Application Load Balancer. The types of `aws-lambda` fit it.
 */
export interface GatewayEvent {
  readonly requestContext: object;
  readonly httpMethod?: string;
  readonly headers?: HeaderMap | null;
  readonly multiValueHeaders?: HeaderMap | null;
  readonly cookies?: readonly string[] | null;
  readonly queryStringParameters?: Readonly<Record<string, string | undefined>> | null;
}

interface RequestContext {
  /** Only in payload 2.0. */
  readonly http?: { readonly method?: string };
  /** Only from a WebSocket API. */
  readonly eventType?: string;
}

/** Names keep their case in all but payload 2.0, and a middleware may have changed it even there. */
function headerIn(map: HeaderMap | null | undefined, wanted: string): string | undefined {
  const values = Object.keys(map ?? {})
    .filter((name) => name.toLowerCase() === wanted)
    .flatMap((name) => map?.[name] ?? []);
  return values.length === 0 ? undefined : values.join(wanted === 'cookie' ? ';' : ',');
}

/** The kind and the method are read only from what the gateway writes, never from a header or the query. */
export function viewOfEvent(event: GatewayEvent): RequestView {
  const { http, eventType }: RequestContext = event.requestContext ?? {};
  return {
    // An unknown method counts as unsafe.
    method: http?.method ?? event.httpMethod ?? '',
    header: (name) =>
      (name === 'cookie' && event.cookies?.join(';')) ||
      (headerIn(event.multiValueHeaders, name) ?? headerIn(event.headers, name)),
    isWebSocket: Boolean(eventType),
    // Only because a browser can't set headers on a socket: URLs end up in logs.
    token: eventType === 'CONNECT' ? event.queryStringParameters?.access_token : undefined,
  };
}
