import { matchesPattern } from '../iam.ts';
import { arn, type ResolvedTemplate, unsupported } from './resolve.ts';

/** A function that the gateway invokes. */
export interface Target {
  readonly functionArn: string;
  /** Whether the function's resource policy lets the gateway do so. */
  readonly permitted: boolean;
}

export interface AuthorizerSpec extends Target {
  readonly identitySources: readonly string[];
}

export interface RouteSpec extends Target {
  /** Such as `DELETE /auth/sessions/{id}`. */
  readonly key: string;
  readonly authorizer?: AuthorizerSpec;
}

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
  readonly routes: readonly RouteSpec[];
  readonly cors?: CorsSpec;
}

interface RouteProperties {
  RouteKey: string;
  Target: string;
  AuthorizationType?: string;
  AuthorizerId?: string;
}

interface AuthorizerProperties {
  AuthorizerUri: string;
  AuthorizerPayloadFormatVersion?: string;
  AuthorizerResultTtlInSeconds?: number;
  EnableSimpleResponses?: boolean;
  IdentitySource?: string[];
}

function targetOf(template: ResolvedTemplate, uri: string, source: string): Target {
  const functionArn = /\/functions\/(.+)\/invocations$/.exec(uri)?.[1] ?? uri;
  const permitted = template
    .all<{ Action: string; FunctionName: string; Principal: string; SourceArn?: string }>(
      'AWS::Lambda::Permission',
    )
    .some(
      ({ Action, FunctionName, Principal, SourceArn = '*' }) =>
        Action === 'lambda:InvokeFunction' &&
        Principal === 'apigateway.amazonaws.com' &&
        [FunctionName, template.arnOf(FunctionName)].includes(functionArn) &&
        matchesPattern(SourceArn, arn('execute-api', source)),
    );
  return { functionArn, permitted };
}

function readAuthorizer(template: ResolvedTemplate, apiId: string, route: RouteProperties): AuthorizerSpec {
  const authorizer = template
    .all<AuthorizerProperties>('AWS::ApiGatewayV2::Authorizer')
    .find(({ id }) => id === route.AuthorizerId);
  if (
    route.AuthorizationType !== 'CUSTOM' ||
    authorizer?.AuthorizerPayloadFormatVersion !== '2.0' ||
    authorizer.EnableSimpleResponses ||
    authorizer.AuthorizerResultTtlInSeconds
  ) {
    unsupported(`an authorizer on ${route.RouteKey} other than an uncached 2.0 Lambda with policy replies`);
  }
  return {
    ...targetOf(template, authorizer.AuthorizerUri, `${apiId}/authorizers/${authorizer.id}`),
    identitySources: authorizer.IdentitySource ?? [],
  };
}

function readRoute(template: ResolvedTemplate, apiId: string, route: RouteProperties): RouteSpec {
  const integration = template
    .all<{ IntegrationUri: string; PayloadFormatVersion: string }>('AWS::ApiGatewayV2::Integration')
    .find(({ id }) => route.Target === `integrations/${id}`);
  if (integration?.PayloadFormatVersion !== '2.0') {
    unsupported(`an integration on ${route.RouteKey} other than a Lambda with payload 2.0`);
  }
  const isOpen = (route.AuthorizationType ?? 'NONE') === 'NONE';
  return {
    key: route.RouteKey,
    ...targetOf(template, integration.IntegrationUri, `${apiId}/$default/${route.RouteKey.replace(' ', '')}`),
    authorizer: isOpen ? undefined : readAuthorizer(template, apiId, route),
  };
}

export function readApi(template: ResolvedTemplate): ApiSpec {
  const api = template.one<{ CorsConfiguration?: CorsSpec }>('AWS::ApiGatewayV2::Api');
  const routes = template.all<RouteProperties>('AWS::ApiGatewayV2::Route');
  return {
    id: api.id,
    cors: api.CorsConfiguration,
    routes: routes.map((route) => readRoute(template, api.id, route)),
  };
}
