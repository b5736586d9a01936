import { mkdtempDisposableSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import { Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { afterAll } from 'vitest';
import cdkJson from '../../../cdk.json' with { type: 'json' };
import * as library from '../../../infra/index.ts';
import { assemblyOf } from '../../../tools/local/template/read-assembly.ts';
import { startBaton } from '../baton.ts';
import { deployDistribution } from './deploy.ts';
import { createEdge } from './edge.ts';
import { exampleUnder, runExample } from './examples.ts';

const LEAD = 'One origin with CloudFront';

export const INDEX = `<!doctype html><title>Shop</title>
<script type="importmap">{"imports": {"baton-auth/client": "/client.js"}}</script>`;

/** Runs the hosting page's first example in a stack. `props` are added to those of its service. */
export function addExampleSite(stack, props = {}) {
  const code = Code.fromAsset(join(import.meta.dirname, 'orders'));
  const orders = new LambdaFunction(stack, 'Orders', {
    code,
    handler: 'index.handler',
    runtime: Runtime.NODEJS_24_X,
  });
  class SessionService extends library.SessionService {
    constructor(scope, id, written) {
      super(scope, id, { ...written, ...props });
    }
  }
  const integration = new HttpLambdaIntegration('Orders', orders);
  return runExample(LEAD, { stack, integration }, { ...library, SessionService });
}

/** Serves that example until the file's tests end: its API on the runner, and its distribution in front. */
export async function startExampleSite(props) {
  process.env.CDK_VALIDATION = 'false';
  using outdir = mkdtempDisposableSync(join(tmpdir(), 'baton-site-'));
  const context = {
    ...cdkJson.context,
    'aws:cdk:disable-asset-staging': true,
    '@aws-cdk/core:annotationsInValidationReport': false,
  };
  const app = new App({ outdir: outdir.path, context });
  const stack = new Stack(app, 'Shop');
  await addExampleSite(stack, props);
  const assembly = assemblyOf(app, stack);
  const { config, secret, apiId } = await deployDistribution(assembly);

  const baton = await startBaton({}, { app: assembly });
  afterAll(baton.stop);
  const edge = createEdge(config, {
    hosts: { [`${apiId}.execute-api.AWS::Region.AWS::URLSuffix`]: baton.url },
    files: {
      '/index.html': INDEX,
      '/auth.js': exampleUnder(LEAD, 'js'),
      '/client.js': readFileSync('dist/client.js'),
      '/.well-known/apple-app-site-association': '{}',
    },
  });
  afterAll(edge.stop);
  return { baton, config, secret, urlFrom: edge.urlFrom };
}
