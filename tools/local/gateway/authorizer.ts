import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import * as v from 'valibot';
import type { Outcome } from '../host/messages.ts';
import { isAllowed } from '../iam.ts';
import type { AuthorizerSpec } from '../template/api.ts';
import { arn } from '../template/resolve.ts';
import type { GatewayReading } from './reading.ts';

export type Verdict = { readonly context: object | null } | { readonly refusal: 401 | 403 | 500 };

const Names = v.union([v.string(), v.array(v.string())]);
const Unauthorized = v.object({ errorMessage: v.literal('Unauthorized') });
const PolicyReply = v.object({
  principalId: v.string(),
  policyDocument: v.object({
    Statement: v.array(v.object({ Effect: v.picklist(['Allow', 'Deny']), Action: Names, Resource: Names })),
  }),
  context: v.nullish(v.record(v.string(), v.unknown()), null),
});

function identityFrom(source: string, event: APIGatewayProxyEventV2): string | undefined {
  const [, place, name = ''] = /^\$request\.(header|querystring)\.(.+)$/.exec(source) ?? [];
  if (place === 'querystring') return event.queryStringParameters?.[name];
  return event.headers[name.toLowerCase()];
}

/** Asks a Lambda authorizer about a request, and reads its policy as an HTTP API does. */
export async function authorize(
  { identitySources }: AuthorizerSpec,
  event: APIGatewayProxyEventV2,
  invoke: (event: object) => Promise<Outcome>,
  { unauthorized }: GatewayReading,
): Promise<Verdict> {
  const identitySource = identitySources.map((source) => identityFrom(source, event));
  if (!identitySource.every(Boolean)) return { refusal: 401 };

  const { body: _body, isBase64Encoded: _isBase64Encoded, ...request } = event;
  const { apiId, stage, http } = event.requestContext;
  const routeArn = arn('execute-api', `${apiId}/${stage}/${http.method}${http.path}`);
  const outcome = await invoke({ ...request, type: 'REQUEST', routeArn, identitySource });
  if (!outcome.ok) return { refusal: 500 };
  if (v.is(Unauthorized, outcome.value)) return { refusal: unauthorized };

  const { success, output } = v.safeParse(PolicyReply, outcome.value);
  if (!success) return { refusal: 500 };
  const access = { action: 'execute-api:Invoke', resource: routeArn };
  return isAllowed(output.policyDocument.Statement, access) ? { context: output.context } : { refusal: 403 };
}
