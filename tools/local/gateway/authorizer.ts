import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import * as v from 'valibot';
import type { Outcome } from '../host/messages.ts';
import { isAllowed } from '../iam.ts';
import { arn } from '../template/names.ts';
import type { LambdaAuthorizerSpec } from '../template/route.ts';
import { type Admitted, inVersion1 } from './payload-v1.ts';
import type { GatewayReading } from './reading.ts';

/** `admitted` is what the route's function finds at `requestContext.authorizer`. */
export type Verdict = { readonly admitted: Admitted } | { readonly refusal: 401 | 403 | 500 };

const Names = v.union([v.string(), v.array(v.string())]);
const Unauthorized = v.object({ errorMessage: v.literal('Unauthorized') });
const Context = v.nullish(v.record(v.string(), v.unknown()), null);
const SimpleReply = v.object({ isAuthorized: v.boolean(), context: Context });
const Statement = v.object({
  Effect: v.picklist(['Allow', 'Deny']),
  Action: Names,
  Resource: Names,
  Condition: v.optional(v.record(v.string(), v.record(v.string(), v.union([Names, v.boolean()])))),
});
const PolicyReply = v.object({
  principalId: v.string(),
  policyDocument: v.object({
    Statement: v.array(Statement),
  }),
  context: Context,
});

export function identityFrom(source: string, event: APIGatewayProxyEventV2): string | undefined {
  const [, place, name = ''] = /^\$request\.(header|querystring)\.(.+)$/.exec(source) ?? [];
  // Any other source is a variable of the gateway's, which is always there.
  if (place === undefined) return source;
  if (place === 'querystring') return event.queryStringParameters?.[name];
  return name.toLowerCase() === 'cookie' ? event.cookies?.join('; ') : event.headers[name.toLowerCase()];
}

function simpleVerdict(answer: unknown): Verdict {
  const { success, output } = v.safeParse(SimpleReply, answer);
  if (!success) return { refusal: 500 };
  return output.isAuthorized ? { admitted: { lambda: output.context } } : { refusal: 403 };
}

/** Asks a Lambda authorizer about a request, and reads its answer as an HTTP API does. */
export async function authorize(
  { identitySources, payloadVersion, hasSimpleResponses }: LambdaAuthorizerSpec,
  event: APIGatewayProxyEventV2,
  invoke: (event: object) => Promise<Outcome>,
  { unauthorized }: GatewayReading,
): Promise<Verdict> {
  const identitySource = identitySources.map((source) => identityFrom(source, event));
  if (!identitySource.every(Boolean)) return { refusal: 401 };

  const { apiId, stage, http } = event.requestContext;
  const path = stage === '$default' ? http.path : http.path.slice(stage.length + 1);
  const routeArn = arn('execute-api', `${apiId}/${stage}/${http.method}${path}`);
  const sources = identitySource.join(',');
  const question =
    payloadVersion === '2.0'
      ? { ...event, routeArn, identitySource }
      : { ...inVersion1(event), methodArn: routeArn, identitySource: sources, authorizationToken: sources };
  const outcome = await invoke({ ...question, type: 'REQUEST', body: undefined, isBase64Encoded: undefined });
  if (!outcome.ok) return { refusal: 500 };
  if (hasSimpleResponses) return simpleVerdict(outcome.value);
  if (v.is(Unauthorized, outcome.value)) return { refusal: unauthorized };

  const { success, output } = v.safeParse(PolicyReply, outcome.value);
  if (!success) return { refusal: 500 };
  const access = { action: 'execute-api:Invoke', resource: routeArn };
  return isAllowed(output.policyDocument.Statement, access)
    ? { admitted: { lambda: output.context } }
    : { refusal: 403 };
}
