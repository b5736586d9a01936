// What each kind of attempt is held to.
import { Refusal, type RefusalCode } from '../../contract/errors.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { codeGuessesKey, deviceGuessesKey, pairGuessesKey } from '../../platform/table/item-keys.ts';
import { deleteItem } from '../../platform/table/table.ts';
import { inBatches, together } from '../../platform/together.ts';
import { type Guesser, guessAllowances, limits, QUARTER_HOUR_MS, sourceCounters } from './allowances.ts';
import { attempt, type Limit } from './attempt.ts';
import { type Counter, type Recognition, readTallies, spellingMark, uncountAndKnow } from './counter.ts';
import { generationOf } from './generation.ts';
import { sourceOf } from './source.ts';

const DAY_MS = 86_400_000;
const FAILURES: readonly RefusalCode[] = ['invalid_credentials', 'sign_in_expired'];

/** The address and the device by which the owner of a name is known after a right password. */
export interface Owner extends Pick<Guesser, 'name' | 'unfoldedName' | 'ip'> {
  /** The device token that the reply will carry. */
  readonly keptToken?: string;
}

const recognitionOf = ({ name, unfoldedName, ip, keptToken }: Owner, generation?: string): Recognition => ({
  keys: [
    pairGuessesKey(name, sourceOf(ip).address),
    ...(keptToken ? [deviceGuessesKey(name, keptToken)] : []),
  ],
  knownIn: generation ?? null,
  knownAs: spellingMark(unfoldedName),
});

/** For an owner who has got in by another request than the one whose guess was counted. */
export async function knowOwner(owner: Owner): Promise<void> {
  const recognition = recognitionOf(owner, await generationOf(owner.name));
  await together(recognition.keys.map((key) => uncountAndKnow(key, [], recognition)));
}

export async function passwordLimit(guesser: Guesser & Owner): Promise<Limit> {
  const { allowances, generation } = await guessAllowances(guesser);
  const recognises = recognitionOf(guesser, generation);
  return { allowances, staysCounted: 'ifWrong', ip: guesser.ip, generation, recognises };
}

/** Reads a limit that is the same for everyone: each of these counters must have room. */
export async function readLimit(
  counters: readonly Counter[],
  staysCounted: Limit['staysCounted'],
  ip: Limit['ip'],
): Promise<Limit> {
  return { allowances: [{ counters: await readTallies(counters) }], staysCounted, ip };
}

/** The count is the user's alone, so neither a new login, another address nor a reset of the password buys more. */
export function oneTimeCodeLimit(userId: string, ip: string): Promise<Limit> {
  const counters = [
    { key: codeGuessesKey(userId, 'short'), limit: limits().codesPerUser, windowMs: QUARTER_HOUR_MS },
    { key: codeGuessesKey(userId, 'day'), limit: limits().codesPerUserAndDay, windowMs: DAY_MS },
  ];
  return readLimit(counters, 'ifWrong', ip);
}

export async function clearCodeGuesses(userId: string): Promise<void> {
  await inBatches(['short', 'day'] as const, (window) => deleteItem(codeGuessesKey(userId, window)));
}

/** A taken name counts too, since asking for names is a way to list users. Only an outage is taken back. */
export async function limitSignups<Result>(
  ip: string,
  owner: Owner | undefined,
  signUp: () => Promise<Result>,
): Promise<Result> {
  const result = await attempt(await readLimit(sourceCounters(ip, 'signups'), 'ifDoneOrRefused', ip), signUp);
  if (owner) await bestEffort('remember a new owner', knowOwner(owner));
  return result;
}

/**
 * Runs the check of a proof that nobody can guess, such as a passkey. An address that keeps failing is told to
 * slow down. A right proof always passes, or anyone behind the same address could lock its holder out. So here
 * the attempt is only the refusal, and the check comes before it.
 */
export async function limitFailures<Result>(ip: string, check: () => Promise<Result>): Promise<Result> {
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof Refusal && FAILURES.includes(error.code))) throw error;
    const limit = await readLimit(sourceCounters(ip, 'proofs'), 'ifDoneOrRefused', ip);
    return attempt(limit, () => Promise.reject(error));
  }
}
