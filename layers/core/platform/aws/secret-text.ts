import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { errorName, Unavailable } from '../../contract/errors.ts';
import { clientConfig, regionOf } from './client-config.ts';
import { sendOptions } from './deadline.ts';

/** The text of a secret, without the line break that a file leaves at its end. It caches nothing. */
export async function readSecretText(arn: string, title: string): Promise<string> {
  const client = new SecretsManagerClient({ ...clientConfig(), region: regionOf(arn) });
  const { SecretString = '' } = await client
    .send(new GetSecretValueCommand({ SecretId: arn }), sendOptions())
    .catch((error) => {
      // Only the name: a parser's message would quote the reply, secret and all.
      throw new Unavailable(`${title} could not be read (${errorName(error)}).`);
    })
    .finally(() => client.destroy());
  if (SecretString.trim() === '') throw new Unavailable(`${title} is empty.`);
  return SecretString.trim();
}
