import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { backgroundHandler } from '../../layers/core/adapters/lambda/background-handler.ts';
import { answerCloudFormation } from '../../layers/core/adapters/lambda/custom-resource.ts';
import { isDenial, whileIamSpreads } from '../../layers/core/adapters/lambda/while-iam-spreads.ts';
import { KEY_COPY_RENEWAL_MINUTES } from '../../layers/core/contract/key-copy.ts';
import { bestEffort } from '../../layers/core/platform/audit/log.ts';
import { renewCopy, withdrawCopy } from '../../layers/core/tokens/keys/copy/publish.ts';

/** All that matters of the schedule's event. */
interface Renewal {
  readonly time?: string;
}

const MAX_DELAY_MS = KEY_COPY_RENEWAL_MINUTES * 60_000;

/** CloudFormation can delete only an empty bucket. If this fails, the next attempt to delete the stack runs it again. */
async function emptyBucket(): Promise<void> {
  try {
    await whileIamSpreads(withdrawCopy);
  } catch (error) {
    // Where S3 is forbidden nothing was written either, and failing would block the removal for good.
    if (!isDenial(error)) throw error;
  }
}

function deploy({ RequestType }: CloudFormationCustomResourceEvent): Promise<void> {
  if (RequestType === 'Delete') return emptyBucket();
  // Authorizers can do without the copy, and the schedule tries again or raises an alarm.
  return bestEffort('publish the public keys', whileIamSpreads(renewCopy));
}

/** Lambda may retry hours later, which could refill the bucket of a stack that is being deleted. */
const isLate = ({ time = '' }: Renewal): boolean => Date.now() - Date.parse(time) > MAX_DELAY_MS;

export const handler = backgroundHandler<CloudFormationCustomResourceEvent | Renewal | null>(
  async (event) => {
    if (event && 'RequestType' in event) await answerCloudFormation(event, () => deploy(event));
    else if (!isLate(event ?? {})) await renewCopy();
  },
);
