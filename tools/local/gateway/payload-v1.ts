import type { APIGatewayProxyEventV2 } from 'aws-lambda';

/** What an authorizer has found out, as payload format 2.0 holds it. */
export type Admitted = { readonly lambda: object | null } | { readonly jwt: object };

/** The same request in payload format 1.0, which the CDK's `HttpLambdaAuthorizer` uses unless it is told not to. */
export function inVersion1(event: APIGatewayProxyEventV2, admitted?: Admitted): object {
  const { http, routeKey, time, timeEpoch, ...context } = event.requestContext;
  const headers = { ...event.headers, ...(event.cookies && { cookie: event.cookies.join('; ') }) };
  const query = new URLSearchParams(event.rawQueryString);
  const repeated = Object.fromEntries([...query.keys()].map((name) => [name, query.getAll(name)]));
  const resource = routeKey.split(' ').at(-1);
  return {
    version: '1.0',
    resource,
    path: http.path,
    httpMethod: http.method,
    headers,
    multiValueHeaders: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value]])),
    queryStringParameters: query.size > 0 ? Object.fromEntries(query) : null,
    multiValueQueryStringParameters: query.size > 0 ? repeated : null,
    pathParameters: event.pathParameters ?? null,
    stageVariables: null,
    requestContext: {
      ...context,
      authorizer: admitted && ('jwt' in admitted ? admitted.jwt : admitted.lambda),
      httpMethod: http.method,
      identity: { sourceIp: http.sourceIp, userAgent: http.userAgent },
      path: http.path,
      protocol: http.protocol,
      requestTime: time,
      requestTimeEpoch: timeEpoch,
      resourcePath: resource,
    },
    body: event.body ?? null,
    isBase64Encoded: event.isBase64Encoded,
  };
}
