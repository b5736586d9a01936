import type { Resolved, ResolvedTemplate } from './resolve.ts';
import { type RouteContext, type RouteProperties, type RouteSpec, readRoute } from './route.ts';

export interface CorsSpec {
  readonly AllowOrigins?: string[];
  readonly AllowMethods?: string[];
  readonly AllowHeaders?: string[];
  readonly ExposeHeaders?: string[];
  readonly AllowCredentials?: boolean;
  readonly MaxAge?: number;
}

export interface ApiSpec {
  readonly id: string;
  readonly path: string;
  readonly stages: readonly string[];
  readonly routes: readonly RouteSpec[];
  readonly cors?: CorsSpec;
}

type ApiResource = Resolved<{ ProtocolType?: string; Description?: string; CorsConfiguration?: CorsSpec }>;

const isServiceApi = ({ Description }: ApiResource): boolean => Description === 'Baton session service';

/** The services' APIs come first, so that a new API of the user's moves no issuer to another port. */
export function httpApisIn(template: ResolvedTemplate): ApiResource[] {
  const apis = template
    .all<ApiResource>('AWS::ApiGatewayV2::Api')
    .filter((api) => api.ProtocolType === 'HTTP');
  return apis.toSorted((one, other) => Number(isServiceApi(other)) - Number(isServiceApi(one)));
}

export function readApis(app: RouteContext): ApiSpec[] {
  const { template } = app;
  return httpApisIn(template).map(({ id, path, CorsConfiguration: cors }) => {
    const isOwn = ({ ApiId }: { ApiId: string }): boolean => ApiId === id;
    const stages = template
      .all<{ ApiId: string; StageName: string }>('AWS::ApiGatewayV2::Stage')
      .filter(isOwn)
      .map(({ StageName }) => StageName);
    const routes = template
      .all<RouteProperties>('AWS::ApiGatewayV2::Route')
      .filter(isOwn)
      .map((route) => readRoute(app, route, stages[0] ?? '$default'));
    return { id, path, stages, routes, cors };
  });
}
