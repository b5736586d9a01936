import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { listen } from '../loopback.ts';
import { StartupError } from '../startup-error.ts';
import { arn, type ResolvedTemplate } from '../template/resolve.ts';
import type { FunctionHost } from './function-host.ts';

/** Creates the template's custom resources as CloudFormation would. One of them makes the first key. */
export async function createCustomResources(template: ResolvedTemplate, host: FunctionHost): Promise<void> {
  const reports = new Map<string | undefined, string>();
  const receiver = await listen(
    createServer(async (request, response) => {
      if (request.method === 'PUT') reports.set(request.url, await text(request).catch(() => '{}'));
      response.end();
    }),
  );
  try {
    const resources = template.all<{ ServiceToken: string }>(/^Custom::|::CustomResource$/);
    // The first key comes first, since another of them copies it.
    const isFirst = ({ type }: { type: string }): number => Number(type === 'Custom::BatonFirstKey');
    for (const { id, type, ...properties } of resources.toSorted((a, b) => isFirst(b) - isFirst(a))) {
      const requestId = randomUUID();
      await host.invoke(properties.ServiceToken, {
        RequestType: 'Create',
        RequestId: requestId,
        ResponseURL: `http://127.0.0.1:${receiver.port}/${requestId}`,
        ServiceToken: properties.ServiceToken,
        StackId: arn('cloudformation', 'stack/Baton/local'),
        LogicalResourceId: id,
        ResourceType: type,
        ResourceProperties: properties,
      });
      const { Status, Reason = 'it sent no report' } = JSON.parse(reports.get(`/${requestId}`) ?? '{}');
      if (Status !== 'SUCCESS') throw new StartupError(`Creating ${id} failed: ${Reason}`);
    }
  } finally {
    await receiver.close();
  }
}
