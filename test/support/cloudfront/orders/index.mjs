// A user's handler. It shows what it was sent, with the status that the query asks for.
export const handler = async ({ requestContext, headers, body, queryStringParameters }) => ({
  statusCode: Number(queryStringParameters?.status ?? 200),
  headers: { 'content-type': 'application/json', 'cache-control': 'max-age=60', location: '/api/orders' },
  body: JSON.stringify({ ...requestContext.http, session: requestContext.authorizer.lambda, headers, body }),
});
