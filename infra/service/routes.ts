import { Annotations, AspectPriority, Aspects, Validations } from 'aws-cdk-lib';
import {
  CfnRoute,
  type CfnStage,
  type HttpApi,
  type HttpMethod,
  HttpRoute,
  HttpRouteKey,
  type HttpStage,
  type IHttpRouteAuthorizer,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { IConstruct } from 'constructs';
import { ROUTES } from '../../layers/core/contract/routes/index.ts';
import { isOpen, type Open, type Route, type RouteKey } from '../../layers/core/contract/routes/route.ts';
import type { ISessionService } from '../authorizer/service-interface.ts';
import { SessionAuthorizer } from '../authorizer/session-authorizer.ts';
import { bundledFunction } from '../bundled-function.ts';
import { featuresOf, type ServiceConfig } from './config.ts';
import type { ServiceFunctions } from './functions.ts';

/** A route has an authorizer, or says why it has none. */
type Guard = IHttpRouteAuthorizer | Open;

type RouteSpec = readonly [key: RouteKey, handler: IFunction, limit: Route['throttle'], guard: Guard];

export interface ServedRoute {
  readonly key: RouteKey;
  readonly limit: Route['throttle'];
  readonly route: HttpRoute;
}

function serve(api: HttpApi, [key, handler, limit, guard]: RouteSpec): ServedRoute {
  const [method, path] = key.split(' ') as [HttpMethod, string];
  // The id must follow from the key alone: API Gateway refuses a second route of the same key.
  const route = new HttpRoute(api, key, {
    httpApi: api,
    routeKey: HttpRouteKey.with(path, method),
    integration: new HttpLambdaIntegration('Integration', handler),
    authorizer: 'bind' in guard ? guard : undefined,
  });
  if ('openBecause' in guard) {
    Validations.of(route).acknowledge({ id: 'AwsSolutions-APIG4', reason: guard.openBecause });
  }
  return { key, limit, route };
}

function sampleRoutes(service: ISessionService, stateless: SessionAuthorizer): RouteSpec[] {
  const sample = bundledFunction(service, 'SampleApi', {
    bundle: 'sample-api',
    logRetention: service._logRetention,
  });
  const recent = new SessionAuthorizer(service, 'RecentAuthorizer', { service, revocation: 'recent' });
  const strict = new SessionAuthorizer(service, 'StrictAuthorizer', { service, revocation: 'strict' });
  return (['GET', 'POST'] as const).flatMap((method): RouteSpec[] => [
    [`${method} /api/me`, sample, 'other', stateless],
    [`${method} /api/recent/me`, sample, 'other', recent],
    [`${method} /api/strict/me`, sample, 'other', strict],
  ]);
}

export function createRoutes(
  service: ISessionService,
  api: HttpApi,
  functions: ServiceFunctions,
  config: ServiceConfig,
): ServedRoute[] {
  // Stateless is enough here, because the functions themselves check that the session is live.
  const signedIn = new SessionAuthorizer(service, 'Authorizer', { service });
  const features = featuresOf(config);
  const specs = ROUTES.filter(({ onlyWith }) => !onlyWith || features.includes(onlyWith)).map(
    ({ key, servedBy, throttle, needs }): RouteSpec => {
      const handler = functions[servedBy as keyof ServiceFunctions];
      if (!handler) throw new TypeError(`The service has no function ${servedBy} to serve ${key}.`);
      return [key, handler, throttle, isOpen(needs) ? needs : signedIn];
    },
  );
  if (config.sampleApi) specs.push(...sampleRoutes(service, signedIn));
  return specs.map((spec) => serve(api, spec));
}

/** Whether the app has a route of its own, in any stack, that this one would clash with or take requests from. */
function hasRival({ key, route }: ServedRoute): boolean {
  const keys = [key, key.replace(/^\w+/, 'ANY')];
  return route.node.root.node
    .findAll()
    .filter((each) => each instanceof CfnRoute)
    .some(
      (each) =>
        each !== route.node.defaultChild &&
        each.apiId === route.httpApi.apiId &&
        keys.includes(each.routeKey),
    );
}

export const isServed = ({ route }: ServedRoute): boolean => route.node.children.length > 0;

/** Withdraws each route with `givesWay` whose place the app has taken. */
export function giveWayToApp(routes: readonly ServedRoute[], stage: HttpStage): void {
  const yielding = routes.filter(({ key }) => ROUTES.some((route) => route.key === key && route.givesWay));
  for (const served of yielding) {
    const { key, route } = served;
    // Waits until synth, when the app's routes are known.
    const visit = (node: IConstruct): void => {
      if (node !== route || !hasRival(served)) return;
      // The empty construct stays, since the stage depends on it.
      for (const child of route.node.children) route.node.tryRemoveChild(child.node.id);
      delete (stage.node.defaultChild as CfnStage).routeSettings?.[key];
      Annotations.of(route).addWarningV2(
        'baton-auth:routeTaken',
        `A route of yours answers ${key}, so Baton leaves its own out, and the client's call for it reaches yours. To get Baton's, move yours to another path, as the manual's page on upgrading says.`,
      );
    };
    Aspects.of(route).add({ visit }, { priority: AspectPriority.MUTATING });
  }
}
