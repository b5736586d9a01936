import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';

export type Reply = APIGatewayProxyStructuredResultV2;

/** A request that the caller got wrong. The site shows the message to the user. */
export class Refusal extends Error {
  readonly status: number;
  readonly code: string;

  constructor(status: number, code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export const json = (statusCode: number, body: unknown): Reply => ({
  statusCode,
  headers: {
    'content-type': 'application/json',
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
  },
  body: JSON.stringify(body),
});

/** Errors have the shape of Baton's own. The details of a failure go only to the log. */
export function errorReply(error: unknown): Reply {
  if (error instanceof Refusal) {
    return json(error.status, { error: error.code, error_description: error.message });
  }
  console.error(error);
  return json(500, { error: 'server_error', error_description: 'The request failed. Try again.' });
}
