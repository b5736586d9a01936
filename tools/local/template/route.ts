import { JWKS_PATH } from '../../../layers/core/contract/well-known.ts';
import { isAllowed, matchesPattern } from '../iam.ts';
import type { Assembly } from './assembly.ts';
import { functionsIn, unservedKindOf } from './functions.ts';
import { grantsOf } from './grants.ts';
import { arn, functionArn, qualifiedFunctionArn } from './names.ts';
import type { ResolvedTemplate } from './resolve.ts';
import type { ServiceSpec } from './services.ts';

/** A function that the gateway invokes. */
export interface Target {
  readonly functionArn: string;
  /** Whether the function's resource policy lets the gateway do so. */
  readonly permitted: boolean;
  readonly payloadVersion: '1.0' | '2.0';
}

export interface IntegrationSpec extends Target {
  readonly timeoutMs: number;
}

export interface LambdaAuthorizerSpec extends Target {
  readonly identitySources: readonly string[];
  readonly hasSimpleResponses: boolean;
}

export interface JwtAuthorizerSpec {
  readonly identitySources: readonly string[];
  readonly issuer: string;
  readonly audiences: string[];
  readonly jwksUrl: string;
  /** The token needs one of them, if there are any. */
  readonly scopes: readonly string[];
}

/** A part of a route that the runner does not serve, in words such as `IAM authorizer`. */
export interface LeftOut {
  readonly leftOut: string;
}

export interface RouteSpec {
  /** Such as `DELETE /auth/sessions/{id}`. */
  readonly key: string;
  readonly integration: IntegrationSpec | LeftOut;
  readonly authorizer?: LambdaAuthorizerSpec | JwtAuthorizerSpec | LeftOut;
}

export interface RouteProperties {
  ApiId: string;
  RouteKey: string;
  Target?: string;
  AuthorizationType?: string;
  AuthorizerId?: string;
  AuthorizationScopes?: string[];
}

interface IntegrationProperties {
  IntegrationType: string;
  IntegrationUri?: string;
  PayloadFormatVersion?: Target['payloadVersion'];
  CredentialsArn?: string;
  RequestParameters?: object;
  ResponseParameters?: object;
  TimeoutInMillis?: number;
}

interface AuthorizerProperties {
  AuthorizerUri?: string;
  AuthorizerPayloadFormatVersion?: Target['payloadVersion'];
  AuthorizerCredentialsArn?: string;
  EnableSimpleResponses?: boolean;
  IdentitySource?: string[];
  JwtConfiguration?: { Issuer: string; Audience: string[] };
}

/** The app that a route is part of. */
export interface RouteContext {
  readonly template: ResolvedTemplate;
  readonly assembly: Assembly;
  readonly services: readonly ServiceSpec[];
}

/** Says why a function can't be invoked, if it can't. */
function unserved({ template, assembly }: RouteContext, invoked: string): LeftOut | undefined {
  const resource = functionsIn(template).find(({ id }) => template.arnOf(id) === invoked);
  const leftOut = resource ? unservedKindOf(resource, assembly) : 'imported function';
  return leftOut === undefined ? undefined : { leftOut };
}

/** With `roleArn`, the gateway calls as that role, and the function's own policy does not count. */
function targetOf(
  template: ResolvedTemplate,
  uri: string,
  source: string,
  roleArn?: string,
): Omit<Target, 'payloadVersion'> {
  const invoked = /\/functions\/(.+)\/invocations$/.exec(uri)?.[1] ?? uri;
  if (roleArn) {
    const access = { action: 'lambda:InvokeFunction', resource: invoked };
    return { functionArn: functionArn(invoked), permitted: isAllowed(grantsOf(template, roleArn), access) };
  }
  const permitted = template
    .all<{ Action: string; FunctionName: string; Principal: string; SourceArn?: string }>(
      'AWS::Lambda::Permission',
    )
    .some(
      ({ Action, FunctionName, Principal, SourceArn = '*' }) =>
        matchesPattern(Action, 'lambda:InvokeFunction') &&
        Principal === 'apigateway.amazonaws.com' &&
        qualifiedFunctionArn(FunctionName) === invoked &&
        matchesPattern(SourceArn, arn('execute-api', source)),
    );
  return { functionArn: functionArn(invoked), permitted };
}

function readAuthorizer(app: RouteContext, route: RouteProperties): RouteSpec['authorizer'] {
  const { template, services } = app;
  if ((route.AuthorizationType ?? 'NONE') === 'NONE') return undefined;
  if (route.AuthorizationType === 'AWS_IAM') return { leftOut: 'IAM authorizer' };
  const authorizer = template
    .all<AuthorizerProperties>('AWS::ApiGatewayV2::Authorizer')
    .find(({ id }) => id === route.AuthorizerId);
  if (!authorizer) return { leftOut: 'imported authorizer' };

  const { AuthorizerUri = '', IdentitySource: identitySources = [], JwtConfiguration: jwt } = authorizer;
  if (jwt) {
    const service = services.find(({ settings }) => settings.issuer === jwt.Issuer);
    if (!service) return { leftOut: 'JWT authorizer for another issuer' };
    const jwksUrl = service.settings.apiUrl + JWKS_PATH;
    const scopes = route.AuthorizationScopes ?? [];
    return { identitySources, issuer: jwt.Issuer, audiences: jwt.Audience, jwksUrl, scopes };
  }
  const target = targetOf(
    template,
    AuthorizerUri,
    `${route.ApiId}/authorizers/${authorizer.id}`,
    authorizer.AuthorizerCredentialsArn,
  );
  return (
    unserved(app, target.functionArn) ?? {
      ...target,
      payloadVersion: authorizer.AuthorizerPayloadFormatVersion ?? '1.0',
      identitySources,
      hasSimpleResponses: authorizer.EnableSimpleResponses ?? false,
    }
  );
}

function readIntegration(
  app: RouteContext,
  route: RouteProperties,
  stage: string,
): IntegrationSpec | LeftOut {
  const { template } = app;
  const integration = template
    .all<IntegrationProperties>('AWS::ApiGatewayV2::Integration')
    .find(({ id }) => route.Target === `integrations/${id}`);
  if (integration?.IntegrationType !== 'AWS_PROXY' || !integration.IntegrationUri) {
    return { leftOut: 'non-Lambda integration' };
  }
  // A mapping may overwrite a header that the function trusts, so the route is not served without it.
  if (Object.keys({ ...integration.RequestParameters, ...integration.ResponseParameters }).length > 0)
    return { leftOut: 'parameter mapping' };
  const source = `${route.ApiId}/${stage}/${route.RouteKey.replace(' ', '')}`;
  const target = targetOf(template, integration.IntegrationUri, source, integration.CredentialsArn);
  return (
    unserved(app, target.functionArn) ?? {
      ...target,
      timeoutMs: integration.TimeoutInMillis ?? 30_000,
      payloadVersion: integration.PayloadFormatVersion ?? '1.0',
    }
  );
}

export function readRoute(app: RouteContext, route: RouteProperties, stage: string): RouteSpec {
  return {
    key: route.RouteKey,
    integration: readIntegration(app, route, stage),
    authorizer: readAuthorizer(app, route),
  };
}
