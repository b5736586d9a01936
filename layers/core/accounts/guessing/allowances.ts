import { DEFAULT_GUESS_LIMITS, type GuessLimits } from '../../contract/guess-limits.ts';
import { settings } from '../../platform/settings.ts';
import {
  deviceGuessesKey,
  deviceReserveKey,
  generationKey,
  groupGuessesKey,
  hashUsername,
  pairGuessesKey,
  type SourceKind,
  sessionGuessesKey,
  sourceAttemptsKey,
} from '../../platform/table/item-keys.ts';
import { together } from '../../platform/together.ts';
import type { Allowance, Limit } from './attempt.ts';
import { type Counter, isKnown, KNOWN_FOR_MS, readTallies, spellingMark, type Tally } from './counter.ts';
import { sourceOf } from './source.ts';

export const QUARTER_HOUR_MS = 15 * 60_000;
const HOUR_MS = 60 * 60_000;

/** Enough for an owner who mistypes twice, and all that a login with an old password buys against a new one. */
const RESERVE_PER_LOGIN = 3;

/** Who tries a password, and what they have to show that they are its owner. */
export interface Guesser {
  /** The name under which the guesses are counted. */
  readonly name: string;
  /** The name as the authenticator gets it, if that differs. The first release knew addresses under it. */
  readonly unfoldedName?: string;
  readonly ip: string;
  readonly deviceToken?: string;
  /** Gives the id of a live session of this name's user, if the guesser holds one. */
  readonly findSession?: () => Promise<string | undefined>;
}

export const limits = (): Required<GuessLimits> => ({ ...DEFAULT_GUESS_LIMITS, ...settings().guessLimits });

const SOURCE_LIMITS: Record<SourceKind, [address: keyof GuessLimits, network: keyof GuessLimits]> = {
  logins: ['perAddress', 'perNetwork'],
  proofs: ['perAddress', 'perNetwork'],
  signups: ['signupsPerAddress', 'signupsPerNetwork'],
  mail: ['mailPerAddress', 'mailPerNetwork'],
};

/** The counter of an address, and that of its network if it has one. They are yet to be read. */
export function sourceCounters(ip: string, kind: SourceKind): Counter[] {
  const { address, network } = sourceOf(ip);
  const [perAddress, perNetwork] = SOURCE_LIMITS[kind];
  const counter = (source: string, limit: keyof GuessLimits): Counter => ({
    key: sourceAttemptsKey(source, kind),
    limit: limits()[limit],
    windowMs: QUARTER_HOUR_MS,
  });
  return [counter(address, perAddress), ...(network ? [counter(network, perNetwork)] : [])];
}

/** Reads what a guesser may draw on, in one round trip. Their own come first, and what anybody has comes last. */
export async function guessAllowances(guesser: Guesser): Promise<Pick<Limit, 'allowances' | 'generation'>> {
  const { name, unfoldedName, ip, deviceToken } = guesser;
  const { address, network } = sourceOf(ip);
  const [tallies, sessionId] = await together([
    readTallies([
      { key: generationKey(hashUsername(name)) },
      { key: groupGuessesKey(name, 'strangers') },
      { key: pairGuessesKey(name, address) },
      network ? { key: pairGuessesKey(name, network) } : undefined,
      unfoldedName ? { key: pairGuessesKey(unfoldedName, address) } : undefined,
      deviceToken ? { key: deviceGuessesKey(name, deviceToken) } : undefined,
      ...sourceCounters(ip, 'logins'),
    ]),
    guesser.findSession?.(),
  ]);
  const [{ generation }, strangers, pair, networkPair, unfoldedPair, device, ...sources] = tallies;

  const { perDevice, perUsername, perUsernameAndAddress, perUsernameAndNetwork } = limits();
  const counter = (tally: Tally, limit: number, windowMs: number): Counter => ({
    ...tally,
    limit,
    windowMs,
    generation,
  });
  const ownAddress = counter(pair, perUsernameAndAddress, QUARTER_HOUR_MS);

  // Whoever has the password can collect devices and addresses without end, so each kind has a limit in all.
  // Those from before the last new password have theirs apart, and can't use up that of the later ones.
  function sharedWith(group: 'devices' | 'addresses', { knownIn }: Tally): Counter {
    const isEarlier = generation !== undefined && knownIn !== generation;
    return counter(
      { key: groupGuessesKey(name, isEarlier ? `earlier-${group}` : group) },
      perUsername,
      HOUR_MS,
    );
  }
  // Counting the guess for the address too keeps that from being a second allowance.
  const asDevice = (own: Tally, inAll = sharedWith('devices', own)): Allowance => ({
    counters: [counter(own, perDevice, QUARTER_HOUR_MS), inAll],
    alsoIn: ownAddress,
  });
  // The owner's own devices are among the earlier ones, so each has a few tries that no other can use up.
  const reserveOf = ({ key, knownUntil = 0 }: Tally): Counter =>
    counter({ key: deviceReserveKey(key, knownUntil) }, RESERVE_PER_LOGIN, KNOWN_FOR_MS);
  const asKnownAddress = (known: Tally): Allowance => ({
    counters: [ownAddress, ...sources.slice(0, 1), sharedWith('addresses', known)],
  });
  const asStranger: Allowance = {
    counters: [
      ownAddress,
      ...sources,
      ...(networkPair ? [counter(networkPair, perUsernameAndNetwork, HOUR_MS)] : []),
      counter(strangers, perUsername, HOUR_MS),
    ],
  };

  const knownAs = spellingMark(unfoldedName);
  const ifKnown = (tally: Tally | undefined): Tally | undefined =>
    isKnown(tally) && (tally.knownAs ?? null) === knownAs ? tally : undefined;
  const knownDevice = ifKnown(device);
  const knownAddress = ifKnown(pair) ?? (isKnown(unfoldedPair) ? unfoldedPair : undefined);
  const allowances = [
    ...(knownDevice ? [asDevice(knownDevice), asDevice(knownDevice, reserveOf(knownDevice))] : []),
    ...(sessionId ? [asDevice({ key: sessionGuessesKey(name, sessionId), knownIn: generation })] : []),
    ...(knownAddress ? [asKnownAddress(knownAddress)] : []),
    asStranger,
  ];
  return { allowances, generation };
}
