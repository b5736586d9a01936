import { Refusal, Unavailable } from '../../contract/errors.ts';
import { audit } from '../../platform/audit/audit.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { inBatches } from '../../platform/in-batches.ts';
import { pairGuessesKey, sourceAttemptsKey, strangerGuessesKey } from '../../platform/table/item-keys.ts';
import { type Counter, count, newAttemptId, uncount, uncountAndKnow } from './counter.ts';
import { sourceOf } from './source.ts';

const QUARTER_HOUR_MS = 15 * 60_000;

/** How long after its last login a source still counts as a place that the owner uses. */
export const KNOWN_SOURCE_MS = 365 * 86_400_000;

/** An outage that may be how a wrong password shows, and so still counts as a guess. */
export class InconclusiveGuess extends Unavailable {}

function countersFor(
  username: string,
  ip: string,
): Record<'source' | 'signups' | 'pair' | 'strangers', Counter> {
  const source = sourceOf(ip);
  return {
    source: { key: sourceAttemptsKey(source, 'logins'), limit: 100, windowMs: QUARTER_HOUR_MS },
    signups: { key: sourceAttemptsKey(source, 'signups'), limit: 100, windowMs: QUARTER_HOUR_MS },
    pair: { key: pairGuessesKey(username, source), limit: 10, windowMs: QUARTER_HOUR_MS },
    strangers: { key: strangerGuessesKey(username), limit: 100, windowMs: 4 * QUARTER_HOUR_MS },
  };
}

/** One try at a password, and the counters that it has been entered in. */
class Attempt {
  readonly #id = newAttemptId();
  readonly #ip: string;
  readonly #counters: Counter[] = [];

  constructor(ip: string) {
    this.#ip = ip;
  }

  async countIn(counter: Counter): Promise<{ isKnown: boolean }> {
    try {
      const counted = await count(counter, this.#id);
      this.#counters.push(counter);
      return counted;
    } catch (error) {
      if (error instanceof Refusal) audit('login_throttled', { ip: this.#ip });
      throw error;
    }
  }

  takeBack(except?: Counter): Promise<void> {
    const counters = this.#counters.filter((counter) => counter !== except);
    return bestEffort(
      'take back an attempt',
      inBatches(counters, (counter) => uncount(counter, [this.#id])),
    );
  }

  rememberSource(pair: Counter): Promise<void> {
    return bestEffort('remember a source', uncountAndKnow(pair, this.#id, Date.now() + KNOWN_SOURCE_MS));
  }
}

/**
 * Runs a password check that gives undefined for a wrong guess. The guess is counted before the check, so
 * parallel ones can't pass the limit, and taken back if it was right or was never judged.
 */
export async function limitGuesses<Result>(
  username: string,
  ip: string,
  check: () => Promise<Result | undefined>,
): Promise<Result | undefined> {
  const { source, pair, strangers } = countersFor(username, ip);
  const attempt = new Attempt(ip);
  try {
    await attempt.countIn(source);
    const { isKnown } = await attempt.countIn(pair);
    // Strangers share one allowance, so they can't use up that of a place the owner has signed in from.
    if (!isKnown) await attempt.countIn(strangers);
    const result = await check();
    if (result !== undefined) await Promise.all([attempt.takeBack(pair), attempt.rememberSource(pair)]);
    return result;
  } catch (error) {
    if (!(error instanceof InconclusiveGuess)) await attempt.takeBack();
    throw error;
  }
}

/** A taken name counts too, since asking for names is a way to list users. Only an outage is taken back. */
export async function limitSignups<Result>(
  username: string,
  ip: string,
  signUp: () => Promise<Result>,
): Promise<Result> {
  const { signups, pair } = countersFor(username, ip);
  const attempt = new Attempt(ip);
  await attempt.countIn(signups);
  try {
    const result = await signUp();
    await attempt.rememberSource(pair);
    return result;
  } catch (error) {
    if (!(error instanceof Refusal)) await attempt.takeBack();
    throw error;
  }
}
