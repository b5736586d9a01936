import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { proveHashing } from '../../layers/core/accounts/prove-hashing.ts';
import { backgroundHandler } from '../../layers/core/adapters/lambda/background-handler.ts';
import { answerCloudFormation } from '../../layers/core/adapters/lambda/custom-resource.ts';
import { whileIamSpreads } from '../../layers/core/adapters/lambda/while-iam-spreads.ts';
import { type RotationRequest, RUNTIME_CHECK_RESOURCE } from '../../layers/core/contract/rotation-request.ts';
import { ensureFirstKey, revokeKeys, rotateKeys } from '../../layers/core/tokens/keys/rotation.ts';

async function deploy({ RequestType, ResourceType }: CloudFormationCustomResourceEvent): Promise<void> {
  if (ResourceType === RUNTIME_CHECK_RESOURCE) {
    if (RequestType !== 'Delete') await proveHashing();
  } else if (RequestType === 'Create') {
    await whileIamSpreads(ensureFirstKey);
  }
}

export const handler = backgroundHandler<RotationRequest | CloudFormationCustomResourceEvent | null>(
  (event) => {
    if (event && 'RequestType' in event) return answerCloudFormation(event, () => deploy(event));
    return event?.emergency === true ? revokeKeys() : rotateKeys();
  },
);
