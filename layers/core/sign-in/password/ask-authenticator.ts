import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import * as v from 'valibot';
import { InconclusiveGuess } from '../../accounts/guessing/limits.ts';
import { isBuiltInId, userIdSchema } from '../../accounts/identifiers.ts';
import type { AuthenticatorReply, AuthenticatorRequest } from '../../contract/authenticator.ts';
import { describeError, Unavailable } from '../../contract/errors.ts';
import { clientConfig } from '../../platform/aws/client-config.ts';
import { sendOptions } from '../../platform/aws/deadline.ts';
import { isJsonObject, optional, parseInput } from '../../platform/input.ts';
import { claimsSchema } from '../../tokens/claims.ts';

const TIME_LIMIT_MS = 5000;

// One attempt: the team's directory may count each as a guess.
const lambda = new LambdaClient(clientConfig(TIME_LIMIT_MS, 1));

// Strict, so that `{userId, ok: false}` is never taken for a yes.
const acceptance = v.strictObject({
  userId: v.pipe(
    userIdSchema,
    // A directory that lets people choose their id would otherwise hand out built-in accounts.
    v.check((id) => !isBuiltInId(id), 'must not be the id of a built-in account'),
  ),
  claims: optional(claimsSchema),
});

function readReply(payload: string): AuthenticatorReply {
  // The parser's own error would quote the payload, which may echo the password.
  const json = v.safeParse(v.pipe(v.string(), v.parseJson()), payload);
  if (!json.success || !isJsonObject(json.output)) {
    throw new InconclusiveGuess('The authenticator must answer {userId, claims?} or {refused: true}.');
  }
  if (json.output.refused === true) return { refused: true };
  try {
    return parseInput(acceptance, json.output);
  } catch (error) {
    throw new InconclusiveGuess(`The authenticator's answer is malformed. ${describeError(error)}`);
  }
}

/**
 * Asks the team's own Lambda. Anything but a clear yes or no is an outage. It counts as a guess all the same,
 * since many directories throw for a wrong password.
 */
export async function askAuthenticator(
  arn: string,
  request: AuthenticatorRequest,
): Promise<AuthenticatorReply> {
  const command = new InvokeCommand({ FunctionName: arn, Payload: JSON.stringify(request) });
  const { FunctionError, Payload } = await lambda.send(command, sendOptions()).catch((cause) => {
    // Lambda answers 4xx, as for a throttle or a missing permission, before the function sees the password.
    if (cause.$fault === 'client') throw new Unavailable('The authenticator could not be called.', { cause });
    throw new InconclusiveGuess('The authenticator did not answer.', { cause });
  });
  if (FunctionError) throw new InconclusiveGuess('The authenticator failed. Its own log says why.');
  return readReply(Payload?.transformToString() ?? '');
}
