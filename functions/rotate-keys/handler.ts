import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { answerCloudFormation } from '../../layers/core/adapters/lambda/custom-resource.ts';
import { describeError } from '../../layers/core/contract/errors.ts';
import type { RotationRequest } from '../../layers/core/contract/rotation-request.ts';
import { publishAudit } from '../../layers/core/platform/audit/audit.ts';
import { ensureFirstKey, revokeKeys, rotateKeys } from '../../layers/core/tokens/keys/rotation.ts';

async function run(event: RotationRequest | CloudFormationCustomResourceEvent): Promise<unknown> {
  if (!('RequestType' in event)) return event.emergency === true ? revokeKeys() : rotateKeys();
  return answerCloudFormation(event, async () => event.RequestType === 'Create' && ensureFirstKey());
}

/** Returns nothing, since the key list holds private keys. Throwing makes Lambda retry, and raises the alarm. */
export async function handler(
  event: RotationRequest | CloudFormationCustomResourceEvent | null,
): Promise<void> {
  try {
    await run(event ?? {});
  } catch (error) {
    throw new Error(describeError(error));
  } finally {
    await publishAudit();
  }
}
