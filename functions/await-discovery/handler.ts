import { setTimeout as sleep } from 'node:timers/promises';
import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { answerCloudFormation } from '../../layers/core/adapters/lambda/custom-resource.ts';
import { DISCOVERY_PATH } from '../../layers/core/contract/well-known.ts';
import { nodeFetchJson } from '../../layers/core/tokens/verify/node-request.ts';

const GIVE_UP_AFTER_MS = 120_000;
const PAUSE_MS = 2000;
/** What API Gateway itself allows each of the two documents. */
const FETCH_TIMEOUT_MS = 1500;

async function fetchKeysByDiscovery(issuer: string): Promise<void> {
  const metadata = (await nodeFetchJson(issuer + DISCOVERY_PATH, FETCH_TIMEOUT_MS)) as { jwks_uri: string };
  await nodeFetchJson(metadata.jwks_uri, FETCH_TIMEOUT_MS);
}

async function awaitDiscovery(issuer: string): Promise<void> {
  const giveUpAt = Date.now() + GIVE_UP_AFTER_MS;
  for (;;) {
    try {
      return await fetchKeysByDiscovery(issuer);
    } catch (cause) {
      if (Date.now() >= giveUpAt) throw new Error(`${issuer}${DISCOVERY_PATH} does not answer.`, { cause });
      await sleep(PAUSE_MS);
    }
  }
}

/** Holds a deploy back until the issuer answers: API Gateway refuses to make a JWT authorizer before that. */
export const handler = (event: CloudFormationCustomResourceEvent): Promise<void> =>
  answerCloudFormation(event, async () => {
    if (event.RequestType !== 'Delete') await awaitDiscovery(event.ResourceProperties.Issuer);
  });
