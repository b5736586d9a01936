import { randomBytes } from 'node:crypto';
import { generationKey, guessedNamePartition, hashUsername } from '../../platform/table/item-keys.ts';
import {
  deleteItem,
  deleteMatching,
  getItem,
  type Query,
  queryAll,
  ttlAt,
  updateItem,
} from '../../platform/table/table.ts';
import { inBatches } from '../../platform/together.ts';
import { KNOWN_FOR_MS, type Tally } from './counter.ts';

/**
 * Starts a new generation of a name's guesses, and only those of the current one count. So one write clears
 * every counter, however many an attacker has made.
 */
export async function clearGuesses(nameHash: string): Promise<void> {
  await updateItem(generationKey(nameHash), {
    update: 'SET #v = :format, #generation = :generation, #ttl = :ttl',
    // It outlasts everything that was recorded in an earlier generation.
    values: { generation: randomBytes(4).toString('base64url'), ttl: ttlAt(Date.now() + KNOWN_FOR_MS) },
  });
}

const countersOf = (nameHash: string): Query => ({
  keyCondition: '#pk = :pk',
  values: { pk: guessedNamePartition(nameHash) },
});

/** Erases a name's counters, and with them which devices and addresses have signed in to it. */
export const forgetGuesses = (nameHash: string): Promise<void> => deleteMatching(countersOf(nameHash));

/** Erases only which devices and addresses have signed in to a name. The count of everyone else's guesses stays. */
export async function forgetSignIns(nameHash: string): Promise<void> {
  const counters = await queryAll<Tally>(countersOf(nameHash));
  await inBatches(
    counters.filter(({ knownUntil }) => knownUntil),
    (counter) => deleteItem(counter),
  );
}

/** Undefined if the name's guesses have not been cleared in the last year. */
export const generationOf = async (name: string): Promise<string | undefined> =>
  (await getItem<{ generation: string }>(generationKey(hashUsername(name))))?.generation;
