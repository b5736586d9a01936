import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { sessionFrom } from '../../layers/core/tokens/verify/session-context.ts';

/** What any handler behind the authorizer looks like. */
export async function handler(event: APIGatewayProxyEventV2): Promise<APIGatewayProxyStructuredResultV2> {
  const { userId, sessionId, claims } = sessionFrom(event);
  return {
    statusCode: 200,
    headers: { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' },
    body: JSON.stringify({ user_id: userId, session_id: sessionId, claims }),
  };
}
