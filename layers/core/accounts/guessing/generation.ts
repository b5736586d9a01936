import { randomBytes } from 'node:crypto';
import { generationKey, guessedNamePartition, hashUsername } from '../../platform/table/item-keys.ts';
import { deleteMatching, getItem, ttlAt, updateItem } from '../../platform/table/table.ts';
import { KNOWN_FOR_MS } from './counter.ts';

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

/** Erases a name's counters, and with them which devices and addresses have signed in to it. */
export const forgetGuesses = (nameHash: string): Promise<void> =>
  deleteMatching({ keyCondition: '#pk = :pk', values: { pk: guessedNamePartition(nameHash) } });

/** Undefined if the name's guesses have not been cleared in the last year. */
export const generationOf = async (name: string): Promise<string | undefined> =>
  (await getItem<{ generation: string }>(generationKey(hashUsername(name))))?.generation;
