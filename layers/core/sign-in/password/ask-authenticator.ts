import * as v from 'valibot';
import { InconclusiveGuess } from '../../accounts/guessing/attempt.ts';
import { isBuiltInId, userIdSchema } from '../../accounts/identifiers.ts';
import type { AuthenticatorRequest } from '../../contract/authenticator.ts';
import { isSpeltPlainly } from '../../contract/email-address.ts';
import { describeError, Unavailable } from '../../contract/errors.ts';
import { EXACT_NUMBER_ADVICE, hasInexactNumber } from '../../contract/exact-numbers.ts';
import { newUsernameSchema } from '../../contract/fields.ts';
import { flag, jsonObjectIn, optional, parseInput, text } from '../../contract/input.ts';
import { askFunction } from '../../platform/aws/invoke.ts';
import { tokenClaimsSchema } from '../../tokens/claims.ts';

/** With these, no connection was made. */
const NEVER_SENT = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN']);

// Strict, so that `{userId, ok: false}` is never taken for a yes.
const acceptance = v.strictObject({
  userId: v.pipe(
    userIdSchema,
    // A directory that lets people choose their id would otherwise hand out built-in accounts.
    v.check((id) => !isBuiltInId(id), 'must not be the id of a built-in account'),
  ),
  claims: optional(tokenClaimsSchema),
  migrate: flag,
  username: optional(newUsernameSchema),
  email: optional(text),
  emailVerified: flag,
  // An odd one must not keep its user out, so `migrate` keeps what it can of these.
  name: v.optional(v.unknown()),
  picture: v.optional(v.unknown()),
  locale: v.optional(v.unknown()),
});

export type Acceptance = v.InferOutput<typeof acceptance>;

function readReply(payload: string, typedUsername: string): Acceptance | undefined {
  const json = jsonObjectIn(payload);
  if (!json) {
    throw new InconclusiveGuess(
      'The authenticator must answer {userId, claims?}, {refused: true} or {unavailable: true}.',
    );
  }
  if (json.refused === true) return undefined;
  if (json.unavailable === true) throw new Unavailable('The authenticator says that it is unavailable.');
  try {
    const reply = parseInput(acceptance, json);
    const isPlain = isSpeltPlainly(String(json.email ?? json.username ?? typedUsername));
    if (reply.migrate) return { ...reply, emailVerified: reply.emailVerified && isPlain };
    if ((reply.username ?? reply.email ?? reply.emailVerified) !== undefined)
      throw new Error('username, email and emailVerified need migrate: true.');
    if ((reply.name ?? reply.picture ?? reply.locale ?? undefined) !== undefined)
      throw new Error('name, picture and locale need migrate: true.');
    return reply;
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
  const answer = await askFunction(arn, request).catch((cause) => {
    // Lambda answers 4xx, as for a throttle or a missing permission, before the function sees the password.
    if (cause.$fault === 'client' || NEVER_SENT.has(cause.code)) {
      throw new Unavailable('The authenticator could not be called.', { cause });
    }
    throw new InconclusiveGuess('The authenticator did not answer.', { cause });
  });
  if (answer === undefined) throw new InconclusiveGuess('The authenticator failed. Its own log says why.');
  const reply = readReply(answer, request.typedUsername);
  // That was a clear yes, so it is no guess.
  if (hasInexactNumber(reply?.claims))
    throw new Unavailable(`The authenticator's claims have ${EXACT_NUMBER_ADVICE}.`);
  return reply;
}
