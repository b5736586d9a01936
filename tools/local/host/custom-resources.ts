import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { RUNTIME_CHECK_RESOURCE } from '../../../layers/core/contract/rotation-request.ts';
import { listen } from '../loopback.ts';
import { StartupError } from '../startup-error.ts';
import { arn } from '../template/names.ts';
import type { ResolvedTemplate } from '../template/resolve.ts';
import type { FunctionHost } from './function-host.ts';

/** In the order in which they run. Baton's other ones serve CloudFront and the real gateway. */
const TYPES = ['Custom::BatonFirstKey', 'Custom::BatonKeyCopy', RUNTIME_CHECK_RESOURCE];

/**
 * Creates the custom resources that a service needs, as CloudFormation would. It skips the ids in `created`, and
 * adds to them.
 */
export async function createCustomResources(
  template: ResolvedTemplate,
  host: FunctionHost,
  created: Set<string>,
): Promise<void> {
  const reports = new Map<string | undefined, string>();
  const receiver = await listen(
    createServer(async (request, response) => {
      if (request.method === 'PUT') reports.set(request.url, await text(request).catch(() => '{}'));
      response.end();
    }),
  );
  try {
    const resources = TYPES.flatMap((type) => template.all<{ ServiceToken: string }>(type));
    for (const { id, type, path: _path, ...properties } of resources.filter(({ id }) => !created.has(id))) {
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
      created.add(id);
    }
  } finally {
    await receiver.close();
  }
}
