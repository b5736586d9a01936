import { AspectPriority, Aspects, Stack, Validations } from 'aws-cdk-lib';
import {
  CfnApi,
  CfnRoute,
  HttpMethod,
  HttpNoneAuthorizer,
  HttpRoute,
  HttpRouteKey,
  type IHttpRoute,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { IConstruct } from 'constructs';
import { bundledFunction } from '../bundled-function.ts';

const FUNCTION_ID = 'BatonPreflight';

/** The path of the `OPTIONS` route that takes preflights away from this route, if it would catch them. */
function preflightPathOf(routeKey: string): string | undefined {
  return routeKey === '$default' ? '/{proxy+}' : /^ANY (.+)/.exec(routeKey)?.[1];
}

/** API Gateway takes two paths for the same if they differ only in the names of their variables. */
const shapeOf = (routeKey: string): string => routeKey.replace(/\{[^}+]*/g, '{');

function hasRoute({ httpApi, node }: IHttpRoute, routeKey: string): boolean {
  return node.root.node
    .findAll()
    .some(
      (each) =>
        each instanceof CfnRoute &&
        each.apiId === httpApi.apiId &&
        shapeOf(each.routeKey) === shapeOf(routeKey),
    );
}

function preflightFunction(stack: Stack): IFunction {
  const known = stack.node.tryFindChild(FUNCTION_ID)?.node.findChild('Function') as IFunction | undefined;
  return known ?? bundledFunction(stack, FUNCTION_ID, { bundle: 'preflight' });
}

function addPreflightRoute(route: IHttpRoute): void {
  const { httpApi } = route;
  const [api, guarded] = [httpApi.node.defaultChild, route.node.defaultChild];
  // Without the gateway's CORS, a preflight is for the user's own code to answer.
  if (!(api instanceof CfnApi && api.corsConfiguration && guarded instanceof CfnRoute)) return;
  const path = preflightPathOf(guarded.routeKey);
  if (path === undefined || hasRoute(route, `OPTIONS ${path}`)) return;

  const preflight = new HttpRoute(route, 'Preflight', {
    httpApi,
    routeKey: HttpRouteKey.with(path, HttpMethod.OPTIONS),
    integration: new HttpLambdaIntegration('Integration', preflightFunction(Stack.of(route))),
    authorizer: new HttpNoneAuthorizer(),
  });
  Validations.of(preflight).acknowledge({
    id: 'AwsSolutions-APIG4',
    reason: 'A CORS preflight carries no token, and the function behind this route only answers 204.',
  });
}

/**
 * An `ANY` or `$default` route also catches CORS preflights, which carry no token and so would be refused. This
 * gives them an open route of their own, which never reaches the user's handler.
 */
export function openPreflights(route: IHttpRoute): void {
  // Waits until synth, when the route's key and the user's own `OPTIONS` routes are known.
  const visit = (node: IConstruct): void => {
    if (node === route) addPreflightRoute(route);
  };
  Aspects.of(route).add({ visit }, { priority: AspectPriority.MUTATING });
}
