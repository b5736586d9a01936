import aws4 from 'aws4';
import { Unavailable } from '../../contract/errors.ts';
import { isLateReference, parameterOf } from '../../contract/late-functions.ts';
import type { AdminSettings } from '../../contract/settings.ts';
import { settings } from '../settings.ts';

/** How long a function that a deploy has replaced may still be called. */
const MAX_AGE_MS = 10_000;
const TIME_LIMIT_MS = 1500;

const held = new Map<string, { readonly arn: string; readonly readAt: number }>();

/** One signed request, which is not worth another client of the SDK in the layer. */
async function readParameter(name: string): Promise<string> {
  const url = new URL(settings<AdminSettings>().ssmUrl ?? '');
  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/x-amz-json-1.1', 'x-amz-target': 'AmazonSSM.GetParameter' },
    body: JSON.stringify({ Name: name }),
  };
  const place = { service: 'ssm', region: process.env.AWS_REGION, host: url.host, path: url.pathname };
  const headers = aws4.sign({ ...place, ...request }).headers as Record<string, string>;
  const reply = await fetch(url, { ...request, headers, signal: AbortSignal.timeout(TIME_LIMIT_MS) });
  const { Parameter, __type } = (await reply.json()) as { Parameter?: { Value: string }; __type?: string };
  // Only the error's type: its message may quote the session token.
  if (!Parameter) throw new Error(`SSM answered ${reply.status} ${__type}.`);
  return Parameter.Value;
}

/** The ARN of a function that the settings name. For a late one, it never falls back on an outdated read. */
export async function arnOf(reference: string): Promise<string> {
  if (!isLateReference(reference)) return reference;
  const known = held.get(reference);
  const readAt = Date.now();
  if (known && readAt - known.readAt < MAX_AGE_MS) return known.arn;
  const name = parameterOf(reference, settings().tableName);
  const arn = await readParameter(name)
    // A connection that slept through a freeze fails once.
    .catch(() => readParameter(name))
    .catch((cause) => {
      throw new Unavailable(`The parameter ${name} could not be read.`, { cause });
    });
  held.set(reference, { arn, readAt });
  return arn;
}
