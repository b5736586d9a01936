import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { listen } from '../../tools/local/loopback.ts';

/** Sends a custom resource's event, and gives what CloudFormation is told. */
export async function tellsCloudFormation(
  handler,
  RequestType,
  ResourceProperties = {},
  ResourceType = 'Custom::Any',
) {
  let report;
  const server = await listen(
    createServer(async (request, response) => {
      report = { ...(await json(request)), contentType: request.headers['content-type'] };
      response.end();
    }),
  );
  onTestFinished(server.close);
  const ids = {
    StackId: 'stack',
    RequestId: 'request',
    LogicalResourceId: 'Logical',
    PhysicalResourceId: 'Logical',
  };
  await handler({
    ...ids,
    RequestType,
    ResourceType,
    ResourceProperties,
    ResponseURL: `http://127.0.0.1:${server.port}/`,
  });
  expect(report).toMatchObject({ ...ids, contentType: undefined });
  return report;
}
