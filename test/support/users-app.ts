import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import { Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import cdkJson from '../../cdk.json' with { type: 'json' };
import { SessionService } from '../../infra/index.ts';
import { assemblyOf } from '../../tools/local/template/read-assembly.ts';

// It takes seconds, and the template tests run it.
process.env.CDK_VALIDATION = 'false';

/**
 * The assembly of a user's stack, for `startBaton({}, { app })`. `build({stack, service, integrationOf})` adds
 * to a service with these props, or with those that `props(stack)` gives. `integrationOf(folder)` runs the `handler` of that folder's `index.mjs`.
 */
export function usersApp(props, build) {
  using outdir = mkdtempDisposableSync(join(tmpdir(), 'baton-app-'));
  const context = {
    ...cdkJson.context,
    'aws:cdk:disable-asset-staging': true,
    '@aws-cdk/core:annotationsInValidationReport': false,
  };
  const app = new App({ outdir: outdir.path, context });
  const stack = new Stack(app, 'Shop');
  const service = new SessionService(stack, 'Auth', typeof props === 'function' ? props(stack) : props);
  let functions = 0;
  function integrationOf(folder, environment = {}) {
    const id = `Own${++functions}`;
    const code = Code.fromAsset(folder);
    const own = { code, handler: 'index.handler', runtime: Runtime.NODEJS_24_X, environment };
    return new HttpLambdaIntegration(id, new LambdaFunction(stack, id, own));
  }
  build({ stack, service, integrationOf });
  return assemblyOf(app, stack);
}
