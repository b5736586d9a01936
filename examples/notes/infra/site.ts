import { join } from 'node:path';
import { Annotations, RemovalPolicy } from 'aws-cdk-lib';
import * as cloudfront from 'aws-cdk-lib/aws-cloudfront';
import { S3BucketOrigin } from 'aws-cdk-lib/aws-cloudfront-origins';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { BlockPublicAccess, Bucket, type IBucket } from 'aws-cdk-lib/aws-s3';
import { BucketDeployment, CacheControl, Source } from 'aws-cdk-lib/aws-s3-deployment';
import { Construct } from 'constructs';
import { SECURITY_HEADERS } from './security-headers.ts';

/** The `build` command in cdk.json fills this folder before each synth. */
const BUILD = join(import.meta.dirname, '../site/dist');

// A path that names no file is a screen of the app. The distribution's `errorResponses` can't do this
// job, because they would also turn the API's 403 and 404 into the page.
const SINGLE_PAGE_FALLBACK = String.raw`
function handler(event) {
  const request = event.request;
  const namesFile = /\.\w+$/.test(request.uri) || /^\/\.well-known\/[\w-]+$/.test(request.uri);
  if (!namesFile) request.uri = '/index.html';
  return request;
}`;

/** The built site, in a private bucket behind CloudFront. */
export class Site extends Construct {
  readonly distribution: cloudfront.Distribution;

  constructor(scope: Construct, id: string) {
    super(scope, id);

    const bucket = new Bucket(this, 'Files', {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.DESTROY,
      autoDeleteObjects: true,
    });
    this.upload(bucket);

    const fallback = new cloudfront.Function(this, 'Fallback', {
      runtime: cloudfront.FunctionRuntime.JS_2_0,
      code: cloudfront.FunctionCode.fromInline(SINGLE_PAGE_FALLBACK),
    });
    this.distribution = new cloudfront.Distribution(this, 'Distribution', {
      defaultBehavior: {
        // Without LIST, S3 answers 403 for a missing file, and not 404.
        origin: S3BucketOrigin.withOriginAccessControl(bucket, {
          originAccessLevels: [cloudfront.AccessLevel.READ, cloudfront.AccessLevel.LIST],
        }),
        viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
        functionAssociations: [
          { function: fallback, eventType: cloudfront.FunctionEventType.VIEWER_REQUEST },
        ],
        responseHeadersPolicy: new cloudfront.ResponseHeadersPolicy(this, 'Headers', {
          securityHeadersBehavior: SECURITY_HEADERS,
        }),
      },
    });
    Annotations.of(this.distribution).acknowledgeWarning(
      '@aws-cdk/aws-cloudfront-origins:listBucketSecurityRisk',
      'Only a request for / lists a bucket, and the fallback turns that into /index.html.',
    );
  }

  private upload(bucket: IBucket) {
    // The log group that CDK would make is kept when the stack is destroyed.
    const logGroup = new LogGroup(this, 'UploadLogs', {
      retention: RetentionDays.ONE_MONTH,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    // Vite names each asset by its content, so it can be cached for good. Old ones stay for open tabs.
    const assets = new BucketDeployment(this, 'Assets', {
      destinationBucket: bucket,
      destinationKeyPrefix: 'assets/',
      sources: [Source.asset(join(BUILD, 'assets'))],
      cacheControl: [CacheControl.fromString('public, max-age=31536000, immutable')],
      prune: false,
      logGroup,
    });
    // Browsers and CloudFront check index.html before they reuse it, so a deploy needs no invalidation.
    const pages = new BucketDeployment(this, 'Pages', {
      destinationBucket: bucket,
      sources: [Source.asset(BUILD)],
      exclude: ['assets/*'],
      cacheControl: [CacheControl.noCache()],
      logGroup,
    });
    // A new page must not arrive before the assets that it names.
    pages.node.addDependency(assets);
  }
}
