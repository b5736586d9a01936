import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import * as v from 'valibot';
import { InconclusiveGuess } from '../../accounts/guessing/limits.ts';
import { isBuiltInId, userIdSchema } from '../../accounts/identifiers.ts';
import type { AuthenticatorRequest } from '../../contract/authenticator.ts';
import { describeError, Unavailable } from '../../contract/errors.ts';
import { EXACT_NUMBER_ADVICE, hasInexactNumber } from '../../contract/exact-numbers.ts';
import { clientConfig } from '../../platform/aws/client-config.ts';
import { sendOptions } from '../../platform/aws/deadline.ts';
import { regionOf } from '../../platform/aws/region-of.ts';
import { isJsonObject, optional, parseInput } from '../../platform/input.ts';
import { settings } from '../../platform/settings.ts';
import { tokenClaimsSchema } from '../../tokens/claims.ts';

const TIME_LIMIT_MS = 5000;

/** With these, no connection was made. */
const NEVER_SENT = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN']);

// One attempt: the team's directory may count each as a guess.
const config = clientConfig(TIME_LIMIT_MS, 1);
// So each call gets a new connection. Lambda closes idle ones, and that failure looks like a lost answer.
const agent = { keepAlive: false };
const lambda = new LambdaClient({
  ...config,
  region: regionOf(settings().authenticatorArn),
  requestHandler: { ...config.requestHandler, httpAgent: agent, httpsAgent: agent },
});

// Strict, so that `{userId, ok: false}` is never taken for a yes.
const acceptance = v.strictObject({
  userId: v.pipe(
    userIdSchema,
    // A directory that lets people choose their id would otherwise hand out built-in accounts.
    v.check((id) => !isBuiltInId(id), 'must not be the id of a built-in account'),
  ),
  claims: optional(tokenClaimsSchema),
});

type Acceptance = v.InferOutput<typeof acceptance>;

function readReply(payload: string): Acceptance | undefined {
  // The parser's own error would quote the payload, which may echo the password.
  const json = v.safeParse(v.pipe(v.string(), v.parseJson()), payload);
  if (!json.success || !isJsonObject(json.output)) {
    throw new InconclusiveGuess(
      'The authenticator must answer {userId, claims?}, {refused: true} or {unavailable: true}.',
    );
  }
  if (json.output.refused === true) return undefined;
  if (json.output.unavailable === true)
    throw new Unavailable('The authenticator says that it is unavailable.');
  try {
    return parseInput(acceptance, json.output);
  } catch (error) {
    throw new InconclusiveGuess(`The authenticator's answer is malformed. ${describeError(error)}`);
  }
}

/**
 * Asks the team's own Lambda, and gives undefined for a no. Anything but a clear yes or no is an outage. Unless
 * the function says so itself, that counts as a guess, since many directories throw for a wrong password.
 */
export async function askAuthenticator(
  arn: string,
  request: AuthenticatorRequest,
): Promise<Acceptance | undefined> {
  const command = new InvokeCommand({ FunctionName: arn, Payload: JSON.stringify(request) });
  const { FunctionError, Payload } = await lambda.send(command, sendOptions()).catch((cause) => {
    // Lambda answers 4xx, as for a throttle or a missing permission, before the function sees the password.
    if (cause.$fault === 'client' || NEVER_SENT.has(cause.code)) {
      throw new Unavailable('The authenticator could not be called.', { cause });
    }
    throw new InconclusiveGuess('The authenticator did not answer.', { cause });
  });
  if (FunctionError) throw new InconclusiveGuess('The authenticator failed. Its own log says why.');
  const reply = readReply(Payload?.transformToString() ?? '');
  // That was a clear yes, so it is no guess.
  if (hasInexactNumber(reply?.claims))
    throw new Unavailable(`The authenticator's claims have ${EXACT_NUMBER_ADVICE}.`);
  return reply;
}
