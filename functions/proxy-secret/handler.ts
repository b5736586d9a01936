import { createHash } from 'node:crypto';
import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { answerWithAttributes } from '../../layers/core/adapters/lambda/custom-resource.ts';
import { whileIamSpreads } from '../../layers/core/adapters/lambda/while-iam-spreads.ts';
import { errorName } from '../../layers/core/contract/errors.ts';
import { clientConfig } from '../../layers/core/platform/aws/client-config.ts';

/** Nobody waits for this call, and a failure rolls the stack back. */
const REQUEST_TIMEOUT_MS = 5000;

const secretsManager = new SecretsManagerClient(clientConfig(REQUEST_TIMEOUT_MS));

async function hashOf(SecretId: string): Promise<string> {
  const read = () => secretsManager.send(new GetSecretValueCommand({ SecretId }));
  const { SecretString } = await whileIamSpreads(read).catch((error) => {
    // Only the name: a parser's message would quote the reply, secret and all.
    throw new Error(`The proxy secret could not be read (${errorName(error)}).`);
  });
  // The hash of nothing would match every request that lacks the header.
  if (!SecretString) throw new Error('The proxy secret is empty.');
  return createHash('sha256').update(SecretString).digest('hex');
}

/** Gives the template the hash of CloudFront's secret, so that no login has to read the secret itself. */
export const handler = (event: CloudFormationCustomResourceEvent): Promise<void> =>
  answerWithAttributes(event, async () =>
    event.RequestType === 'Delete' ? undefined : { Sha256: await hashOf(event.ResourceProperties.SecretArn) },
  );
