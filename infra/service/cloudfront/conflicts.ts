import { Reference, Stack, Tokenization } from 'aws-cdk-lib';
import type { Distribution } from 'aws-cdk-lib/aws-cloudfront';
import type { Construct } from 'constructs';
import type { ServiceConfig } from '../config.ts';

const refersTo = (distribution: Distribution, text = ''): boolean =>
  Tokenization.reverseString(text).tokens.some(
    (token) => Reference.isReference(token) && token.target === distribution.node.defaultChild,
  );

/** Why this distribution can't serve the service, with the fix. A deploy would find most of these too late. */
export function findConflict(
  service: Construct,
  config: ServiceConfig,
  distribution: Distribution,
): string | undefined {
  // The functions trust one header and one secret, so another proxy's visitors would silently share a limit.
  if (config.clientIpHeader !== undefined) {
    return 'serveFrom sets clientIpHeader and proxySecretSha256 itself. Remove them from the service.';
  }
  const [ours, theirs] = [Stack.of(service), Stack.of(distribution)];
  // AWS does not promise that a dynamic reference can read a secret of another region.
  if (ours.environment !== theirs.environment) {
    return (
      `serveFrom needs the distribution in the service's account and region (${ours.environment}), not ` +
      `${theirs.environment}. Give both stacks one env; only a certificate or web ACL must be in us-east-1.`
    );
  }
  if (config.allowedOrigins.some((origin) => refersTo(distribution, origin))) {
    return (
      "The distribution's own address in allowedOrigins makes a cycle with serveFrom. " +
      'Remove it, since the site is now on the same origin, or write the address as text.'
    );
  }
  if (ours !== theirs && refersTo(distribution, config.issuer)) {
    return (
      "The distribution's own address as issuer makes a cycle between the two stacks. " +
      'Remove issuer, write the address as text, or use one stack.'
    );
  }
  return undefined;
}
