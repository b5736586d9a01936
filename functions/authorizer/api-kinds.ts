import type {
  APIGatewayAuthorizerResult,
  APIGatewayRequestAuthorizerEvent,
  APIGatewayRequestAuthorizerEventV2,
  APIGatewayTokenAuthorizerEvent,
  AppSyncAuthorizerEvent,
} from 'aws-lambda';
import type { Session } from '../../layers/core/contract/session.ts';
import { bearerToken } from '../../layers/core/tokens/verify/credentials.ts';
import { viewOfEvent } from '../../layers/core/tokens/verify/gateway-event.ts';
import { contextOf } from '../../layers/core/tokens/verify/session-context.ts';
import type { RequestView } from '../../layers/core/tokens/verify/verify-request.ts';

type RestEvent = APIGatewayRequestAuthorizerEvent | APIGatewayTokenAuthorizerEvent;
export type AuthorizerEvent = APIGatewayRequestAuthorizerEventV2 | RestEvent | AppSyncAuthorizerEvent;

/** A request, and the three answers in the shape that its kind of API expects. */
export interface ApiCall {
  readonly request: RequestView;
  allow(session: Session): object;
  forbid(): object;
  unauthorized(): object;
}

function policyAnswers(resource: string): Pick<ApiCall, 'allow' | 'forbid'> {
  const policy = (Effect: 'Allow' | 'Deny'): APIGatewayAuthorizerResult['policyDocument'] => ({
    Version: '2012-10-17',
    Statement: [{ Action: 'execute-api:Invoke', Effect, Resource: resource }],
  });
  return {
    allow: (session) => ({
      principalId: session.userId,
      policyDocument: policy('Allow'),
      context: contextOf(session),
    }),
    forbid: () => ({ principalId: 'refused', policyDocument: policy('Deny') }),
  };
}

/** A cached policy is reused on other routes, and a long path would pass the limit on a resource. */
const wholeStage = (arn: string): string => `${arn.split('/', 2).join('/')}/*`;

function httpCall(event: APIGatewayRequestAuthorizerEventV2): ApiCall {
  return {
    request: viewOfEvent(event),
    ...policyAnswers(wholeStage(event.routeArn)),
    unauthorized: () => ({ errorMessage: 'Unauthorized' }),
  };
}

function restRequest(event: RestEvent): RequestView {
  if (event.type !== 'TOKEN') return viewOfEvent(event);
  return { method: '', header: (name) => (name === 'authorization' ? event.authorizationToken : undefined) };
}

function restOrWebSocketCall(event: RestEvent): ApiCall {
  const request = restRequest(event);
  return {
    request,
    ...policyAnswers(request.isWebSocket ? event.methodArn : wholeStage(event.methodArn)),
    unauthorized: () => {
      // These gateways answer 401 to exactly this error, and 500 to any other.
      throw new Error('Unauthorized');
    },
  };
}

function appSyncCall({ authorizationToken = '' }: AppSyncAuthorizerEvent, cacheSeconds: number): ApiCall {
  const refuse = (): object => ({ isAuthorized: false, ttlOverride: 0 });
  // AppSync's own clients send the token with no scheme.
  const token = bearerToken(authorizationToken) ?? authorizationToken.trim();
  return {
    request: { method: 'POST', header: () => undefined, token },
    allow: (session) => ({
      isAuthorized: true,
      resolverContext: contextOf(session),
      ttlOverride: Math.max(0, Math.min(cacheSeconds, Math.floor(session.expiresAt - Date.now() / 1000))),
    }),
    forbid: refuse,
    unauthorized: refuse,
  };
}

export function readApiCall(event: AuthorizerEvent, cacheSeconds: number): ApiCall {
  if ('routeArn' in event) return httpCall(event);
  return 'methodArn' in event ? restOrWebSocketCall(event) : appSyncCall(event, cacheSeconds);
}
