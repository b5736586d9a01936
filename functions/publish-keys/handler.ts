import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { backgroundHandler } from '../../layers/core/adapters/lambda/background-handler.ts';
import { answerCloudFormation } from '../../layers/core/adapters/lambda/custom-resource.ts';
import { whileIamSpreads } from '../../layers/core/adapters/lambda/while-iam-spreads.ts';
import { bestEffort } from '../../layers/core/platform/audit/log.ts';
import { renewCopy, withdrawCopy } from '../../layers/core/tokens/keys/copy/publish.ts';

/** No deploy fails over the copy: authorizers do without it, and the schedule tries again or raises an alarm. */
function deploy({ RequestType }: CloudFormationCustomResourceEvent): Promise<void> {
  // CloudFormation can delete only an empty bucket.
  if (RequestType === 'Delete') return bestEffort('delete the public keys', whileIamSpreads(withdrawCopy));
  return bestEffort('publish the public keys', whileIamSpreads(renewCopy));
}

export const handler = backgroundHandler<CloudFormationCustomResourceEvent | Record<string, never> | null>(
  (event) => (isDeploy(event) ? answerCloudFormation(event, () => deploy(event)) : renewCopy()),
);

function isDeploy(event: object | null): event is CloudFormationCustomResourceEvent {
  return event !== null && 'RequestType' in event;
}
