import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';

/** Answers `OPTIONS` in place of a guarded route. API Gateway adds the CORS headers. */
export const handler = async (): Promise<APIGatewayProxyStructuredResultV2> => ({ statusCode: 204 });
