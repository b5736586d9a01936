// Import this late, so that only deployments which call a function pay for the Lambda client.
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { clientConfig, regionOf } from './client-config.ts';
import { sendOptions } from './deadline.ts';
import { arnOf } from './late-arn.ts';

const ANSWER_TIME_LIMIT_MS = 5000;
const QUEUE_TIME_LIMIT_MS = 1500;

const clients = new Map<string, LambdaClient>();

function clientFor(arn: string, timeLimitMs: number, attempts: number): LambdaClient {
  const config = clientConfig(timeLimitMs, attempts);
  // So each call gets a new connection. Lambda closes idle ones, and that failure looks like a lost answer.
  const agent = { keepAlive: false };
  const requestHandler = { ...config.requestHandler, httpAgent: agent, httpsAgent: agent };
  const key = [arn, timeLimitMs, attempts].join();
  const client = clients.get(key) ?? new LambdaClient({ ...config, region: regionOf(arn), requestHandler });
  clients.set(key, client);
  return client;
}

/**
 * Calls one of the team's functions, and gives the text of its answer, or undefined if it threw. There is one
 * attempt, since the function may count a guess or spend a CAPTCHA's answer.
 */
export async function askFunction(
  reference: string,
  request: object,
  timeLimitMs = ANSWER_TIME_LIMIT_MS,
): Promise<string | undefined> {
  const arn = await arnOf(reference);
  const command = new InvokeCommand({ FunctionName: arn, Payload: JSON.stringify(request) });
  const { FunctionError, Payload } = await clientFor(arn, timeLimitMs, 1).send(command, sendOptions());
  return FunctionError ? undefined : (Payload?.transformToString() ?? '');
}

/** Puts an event in Lambda's own queue, and does not wait for the function to run. */
export async function queueForFunction(reference: string, event: object): Promise<void> {
  const arn = await arnOf(reference);
  const command = new InvokeCommand({
    FunctionName: arn,
    InvocationType: 'Event',
    Payload: JSON.stringify(event),
  });
  await clientFor(arn, QUEUE_TIME_LIMIT_MS, 2).send(command, sendOptions());
}
