// The one place where an attempt is counted, made and settled, whatever it is an attempt at.
import { Refusal, tooManyAttempts, Unavailable } from '../../contract/errors.ts';
import { audit } from '../../platform/audit/audit.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { type ItemKey, isSameKey } from '../../platform/table/item-keys.ts';
import { together } from '../../platform/together.ts';
import {
  type Counter,
  count,
  lapsedAttempts,
  msUntilRoom,
  newAttemptId,
  type Recognition,
  uncount,
  uncountAndKnow,
} from './counter.ts';

/** An outage that may be how a wrong password shows, and so still counts as a guess. */
export class InconclusiveGuess extends Unavailable {}

/** The results and the errors after which an attempt stays counted. After any other it is taken back. */
const STAYS_COUNTED = {
  /** The check of a guess gives undefined or false for a wrong one. */
  ifWrong: {
    result: (result: unknown) => !result,
    error: (error: unknown) => error instanceof InconclusiveGuess,
  },
  ifDone: { result: () => true, error: () => false },
  ifDoneOrRefused: { result: () => true, error: (error: unknown) => error instanceof Refusal },
};

/** One way to be let through: every one of its counters must have room. */
export interface Allowance {
  readonly counters: readonly Counter[];
  /** Gets the attempt too, but can't refuse it. */
  readonly alsoIn?: Counter;
}

export interface Limit {
  /** As they were just read. The attempt draws on the first that has room. */
  readonly allowances: readonly Allowance[];
  readonly staysCounted: keyof typeof STAYS_COUNTED;
  /** Whose refusal is audited. Null if no caller is waiting for it. */
  readonly ip: string | null;
  /** That of the name, if this is a guess at a password. */
  readonly generation?: string;
  /** What a right guess shows to be the owner's. */
  readonly recognises?: Recognition;
}

/**
 * Does `work` as one attempt, or refuses with `too_many_attempts`. The attempt is counted before the work begins,
 * so parallel ones can't pass the limit.
 *
 * `lookUp` reads what the work needs while the attempt is being counted, so it must not use what is guessed. Once
 * the work is sure of a right guess, it may run `succeed` beside its own last calls.
 */
export async function attempt<Result, Found = never>(
  limit: Limit,
  work: (found: Found | undefined, succeed: () => Promise<void>) => Promise<Result>,
  lookUp?: () => Promise<Found>,
): Promise<Result> {
  // Whoever is over the limit already causes no write and no look-up.
  const waits = limit.allowances.map(({ counters }) => waitFor(counters));
  if (!waits.includes(0)) throw refusal(limit, waits);

  const entry = new Entry(limit);
  const staysCounted = STAYS_COUNTED[limit.staysCounted];
  let succeeding: Promise<void> | undefined;
  const succeed = (): Promise<void> => (succeeding ??= entry.takeBack(limit.recognises));
  try {
    const [, found] = await together([entry.count(), lookUp?.()]);
    const result = await work(found, succeed);
    await (staysCounted.result(result) ? entry.keep() : succeed());
    return result;
  } catch (error) {
    await (staysCounted.error(error) ? entry.keep() : entry.takeBack());
    throw error;
  }
}

const waitFor = (counters: readonly Counter[]): number => Math.max(...counters.map(msUntilRoom));

function refusal({ ip }: Limit, waitsMs: readonly number[]): Refusal {
  if (ip !== null) audit('login_throttled', { ip });
  return tooManyAttempts(Math.min(...waitsMs));
}

/** An attempt's id, and the counters that it has been entered in. */
class Entry {
  readonly #id: string;
  readonly #limit: Limit;
  #entered: readonly Counter[] = [];

  constructor(limit: Limit) {
    this.#id = newAttemptId(limit.generation);
    this.#limit = limit;
  }

  /** Takes a place in the first allowance that has one, or refuses with `too_many_attempts`. */
  async count(): Promise<void> {
    const waits: number[] = [];
    for (const allowance of this.#limit.allowances) {
      const wait = waitFor(allowance.counters) || (await this.#enter(allowance));
      if (wait === 0) return;
      waits.push(wait);
      await this.takeBack();
    }
    throw refusal(this.#limit, waits);
  }

  /** Lets the attempt stand, and clears away those that no longer count. */
  async keep(): Promise<void> {
    const clearing = this.#leave().map((counter) => uncount(counter.key, lapsedAttempts(counter)));
    await bestEffort('clear old attempts away', together(clearing));
  }

  /** Undoes the count. A counter that is also to be recognised takes one write for both. */
  async takeBack(recognition?: Recognition): Promise<void> {
    const entered = this.#leave();
    const idsIn = (key: ItemKey): string[] => [
      this.#id,
      ...entered.filter((counter) => isSameKey(counter.key, key)).flatMap(lapsedAttempts),
    ];
    const others = entered.filter(({ key }) => !recognition?.keys.some((own) => isSameKey(own, key)));
    const writes = [
      ...others.map(({ key }) => uncount(key, idsIn(key))),
      ...(recognition?.keys.map((key) => uncountAndKnow(key, idsIn(key), recognition)) ?? []),
    ];
    await bestEffort('take back an attempt', together(writes));
  }

  /** Gives the wait that the counters impose, now that parallel attempts are in them too. */
  async #enter({ counters, alsoIn }: Allowance): Promise<number> {
    // Noted first, since a write that fails may still have been applied.
    this.#entered = alsoIn ? [...counters, alsoIn] : counters;
    this.#entered = await together(this.#entered.map((counter) => count(counter, this.#id)));
    return waitFor(this.#entered.slice(0, counters.length));
  }

  #leave(): readonly Counter[] {
    const entered = this.#entered;
    this.#entered = [];
    return entered;
  }
}
