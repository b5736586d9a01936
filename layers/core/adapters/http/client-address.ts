import { createHash } from 'node:crypto';
import { isIP } from 'node:net';
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { settings } from '../../platform/settings.ts';

function cameThroughProxy({ headers }: APIGatewayProxyEventV2): boolean {
  const { proxySecretSha256 } = settings();
  if (proxySecretSha256 === undefined) return true;
  const presented = headers['x-baton-proxy-secret'] ?? '';
  return createHash('sha256').update(presented).digest('hex') === proxySecretSha256;
}

function withoutPort(entry: string, alwaysHasPort: boolean): string {
  if (!alwaysHasPort && isIP(entry)) return entry;
  return entry.replace(/:\d{1,5}$/, '').replace(/^\[(.*)\]$/, '$1');
}

/** The peer's address, or the client's where a setting says which header a proxy puts it in. */
export function clientAddress(event: APIGatewayProxyEventV2): string {
  const { sourceIp } = event.requestContext.http;
  const header = settings().clientIpHeader;
  if (header === undefined || !cameThroughProxy(event)) return sourceIp;

  // A client can write the start of a list, so only the end counts: what the proxy added.
  const entries = (event.headers[header] ?? '').split(',').map((entry) => entry.trim());
  // API Gateway then adds the proxy's own address.
  if (header === 'x-forwarded-for' && entries.at(-1) === sourceIp) entries.pop();
  // CloudFront writes IPv6 with a port and no brackets, which can look like a longer address.
  const address = withoutPort(entries.at(-1) ?? '', header === 'cloudfront-viewer-address');
  return isIP(address) && !address.includes('%') ? address : sourceIp;
}
