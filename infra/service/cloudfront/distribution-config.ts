import { Stack } from 'aws-cdk-lib';
import type { CfnDistribution, Distribution } from 'aws-cdk-lib/aws-cloudfront';

/** The parts of a distribution that bear on the service. A value known only at deploy is no string here. */
interface DistributionConfig {
  readonly aliases?: unknown;
  readonly cacheBehaviors?: readonly { readonly pathPattern: unknown }[];
  readonly customErrorResponses?: readonly {
    readonly errorCode: number;
    readonly responsePagePath?: unknown;
  }[];
}

function configOf(distribution: Distribution): DistributionConfig {
  const { distributionConfig } = distribution.node.defaultChild as CfnDistribution;
  return Stack.of(distribution).resolve(distributionConfig);
}

const knownTexts = (list: unknown): string[] =>
  Array.isArray(list) ? list.filter((item) => typeof item === 'string') : [];

export const domainNamesOf = (distribution: Distribution): string[] =>
  knownTexts(configOf(distribution).aliases);

/** In the order in which CloudFront tries them, and without that of the default behaviour. */
export const patternsOf = (distribution: Distribution): string[] =>
  knownTexts(configOf(distribution).cacheBehaviors?.map(({ pathPattern }) => pathPattern));

/** The statuses that CloudFront answers with a page of the site, whichever origin gave them. */
export const statusesWithPage = (distribution: Distribution): number[] =>
  (configOf(distribution).customErrorResponses ?? [])
    .filter(({ responsePagePath }) => responsePagePath !== undefined)
    .map(({ errorCode }) => errorCode);
