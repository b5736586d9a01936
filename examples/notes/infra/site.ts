import { join } from 'node:path';
import { RemovalPolicy } from 'aws-cdk-lib';
import * as cloudfront from 'aws-cdk-lib/aws-cloudfront';
import { S3BucketOrigin } from 'aws-cdk-lib/aws-cloudfront-origins';
import { BlockPublicAccess, Bucket, type IBucket } from 'aws-cdk-lib/aws-s3';
import { BucketDeployment, CacheControl, Source } from 'aws-cdk-lib/aws-s3-deployment';
import { Construct } from 'constructs';
import { SECURITY_HEADERS } from './security-headers.ts';

/** The `build` command in cdk.json fills this folder before each synth. */
const BUILD = join(import.meta.dirname, '../site/dist');

// A path that names no file is a screen of the app. The distribution's `errorResponses` can't do this
// job, because they would also turn the API's 403 and 404 into the page.
const SINGLE_PAGE_FALLBACK = `
function handler(event) {
  const request = event.request;
  const namesFile = request.uri.split('/').pop().includes('.');
  if (!namesFile && !request.uri.startsWith('/.well-known/')) request.uri = '/index.html';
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
        origin: S3BucketOrigin.withOriginAccessControl(bucket),
        viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
        functionAssociations: [
          { function: fallback, eventType: cloudfront.FunctionEventType.VIEWER_REQUEST },
        ],
        responseHeadersPolicy: new cloudfront.ResponseHeadersPolicy(this, 'Headers', {
          securityHeadersBehavior: SECURITY_HEADERS,
        }),
      },
    });
  }

  private upload(bucket: IBucket) {
    // Vite names each asset by its content, so it can be cached for good. Old ones stay for open tabs.
    const assets = new BucketDeployment(this, 'Assets', {
      destinationBucket: bucket,
      destinationKeyPrefix: 'assets/',
      sources: [Source.asset(join(BUILD, 'assets'))],
      cacheControl: [CacheControl.fromString('public, max-age=31536000, immutable')],
      prune: false,
    });
    // Browsers and CloudFront check index.html before they reuse it, so a deploy needs no invalidation.
    const pages = new BucketDeployment(this, 'Pages', {
      destinationBucket: bucket,
      sources: [Source.asset(BUILD)],
      exclude: ['assets/*'],
      cacheControl: [CacheControl.noCache()],
    });
    // A new page must not arrive before the assets that it names.
    pages.node.addDependency(assets);
  }
}
