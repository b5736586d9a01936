import { Duration } from 'aws-cdk-lib';
import { CorsHttpMethod, type CorsPreflightOptions } from 'aws-cdk-lib/aws-apigatewayv2';
import { appOrigin } from '../../layers/core/contract/app-origin.ts';
import type { ServiceConfig } from './config.ts';

// Methods and headers are listed one by one, because browsers take `*` for a name on a request with cookies.

const METHODS = Object.values(CorsHttpMethod).filter((method) => method !== CorsHttpMethod.ANY);

const BATON_HEADERS = ['authorization', 'content-type', 'idempotency-key'];

/** What monitoring scripts add to a page's requests, unknown to the page's own code. */
const TRACING_HEADERS = [
  // OpenTelemetry and others that follow the W3C
  ...['traceparent', 'tracestate', 'baggage'],
  // Zipkin
  ...['b3', 'x-b3-traceid', 'x-b3-spanid', 'x-b3-sampled'],
  ...['x-datadog-origin', 'x-datadog-parent-id', 'x-datadog-sampling-priority', 'x-datadog-trace-id'],
  // Application Insights
  ...['request-id', 'request-context'],
  ...['sentry-trace', 'x-amzn-trace-id', 'newrelic', 'x-request-id'],
];

export function corsOf({ allowedOrigins, allowedHeaders }: ServiceConfig): CorsPreflightOptions | undefined {
  // API Gateway refuses to deploy any scheme but http and https.
  const allowOrigins = allowedOrigins.filter((origin) => !appOrigin(origin));
  if (allowOrigins.length === 0) return undefined;
  return {
    allowOrigins,
    allowCredentials: true,
    allowMethods: METHODS,
    allowHeaders: [...new Set([...BATON_HEADERS, ...TRACING_HEADERS, ...allowedHeaders])],
    exposeHeaders: ['retry-after'],
    // The longest that Chromium honours.
    maxAge: Duration.hours(2),
  };
}
