import { TABLE } from '../../contract/table-schema.ts';
import { hashedId } from '../hash.ts';

export interface ItemKey {
  readonly pk: string;
  readonly sk: string;
}

export const isSameKey = (a: ItemKey, b: ItemKey): boolean => a.pk === b.pk && a.sk === b.sk;

/** Where a session is stored. Both parts can be worked out from a refresh token or from an access token. */
export interface SessionAddress {
  readonly userHash: string;
  readonly sessionId: string;
}

const USER = 'user#';
const SESSION = 'session#';
export const SESSION_DATA = 'data#';
export const ALIAS = 'alias#';
export const LINK = 'link#';
export const TICKET = 'ticket#';
export const ACCOUNT = TABLE.accountSortKey;

/** The sort key has a session's form, since the item is an entry of the revocation index too. */
export const MASS_ENDING_KEY: ItemKey = { pk: 'service', sk: `${SESSION}every` };

export const hashUserId = (userId: string): string => hashedId('user', userId);
export const hashUsername = (username: string): string => hashedId('name', username);

export const sessionAddress = (userId: string, sessionId: string): SessionAddress => ({
  userHash: hashUserId(userId),
  sessionId,
});

export const userPartition = (userHash: string): string => USER + userHash;
export const guessedNamePartition = (nameHash: string): string => `guess#name#${nameHash}`;

export const accountKeyAt = (userHash: string): ItemKey => ({ pk: userPartition(userHash), sk: ACCOUNT });

export const accountKey = (userId: string): ItemKey => accountKeyAt(hashUserId(userId));

export const noticeKey = (userId: string): ItemKey => ({ ...accountKey(userId), sk: 'notice' });

export const nameKey = (username: string): ItemKey => ({ pk: `name#${hashUsername(username)}`, sk: 'name' });

export const aliasKey = (userHash: string, username: string): ItemKey => ({
  pk: userPartition(userHash),
  sk: ALIAS + hashUsername(username),
});

export const linkKey = (userHash: string, linkHash: string): ItemKey => ({
  pk: userPartition(userHash),
  sk: LINK + linkHash,
});

export const ticketKey = (userHash: string, ticketHash: string): ItemKey => ({
  pk: userPartition(userHash),
  sk: TICKET + ticketHash,
});

/** What Apple has called an identity that has no account yet. */
export const postedNameKey = (identityName: string): ItemKey => ({
  ...nameKey(identityName),
  sk: 'posted-name',
});

/** Wrong one-time codes for one user. */
export const codeGuessesKey = (userId: string, window: 'short' | 'day'): ItemKey => ({
  ...accountKey(userId),
  sk: `codes#${window}`,
});

export const mailboxKey = (address: string, purpose: string): ItemKey => ({
  pk: `mail#${hashedId('mailbox', address)}`,
  sk: purpose,
});

export const sessionKey = ({ userHash, sessionId }: SessionAddress): ItemKey => ({
  pk: userPartition(userHash),
  sk: SESSION + sessionId,
});

export const sessionDataKey = ({ userHash, sessionId }: SessionAddress): ItemKey => ({
  pk: userPartition(userHash),
  sk: SESSION_DATA + sessionId,
});

export const addressOfKey = ({ pk, sk }: ItemKey): SessionAddress => ({
  userHash: pk.slice(USER.length),
  sessionId: sk.slice(SESSION.length),
});

const guessesKey = (username: string, sk: string): ItemKey => ({
  pk: guessedNamePartition(hashUsername(username)),
  sk,
});

export const generationKey = (nameHash: string): ItemKey => ({
  pk: guessedNamePartition(nameHash),
  sk: 'generation',
});

/** Guesses at one name from all who have never signed in to it, or from all devices or addresses that have. */
export const groupGuessesKey = (
  username: string,
  group: 'strangers' | `${'' | 'earlier-'}${'devices' | 'addresses'}`,
): ItemKey => guessesKey(username, group);

/** Guesses at one name from one source, and whether that source has signed in to it. */
export const pairGuessesKey = (username: string, source: string): ItemKey =>
  guessesKey(username, `source#${hashedId('source', source)}`);

/** The same for a device. The name is in the hash, so the table does not show which accounts share one. */
export const deviceGuessesKey = (username: string, deviceToken: string): ItemKey =>
  guessesKey(username, `device#${hashedId('device', deviceToken + username)}`);

/** Each login gives a device a new `knownUntil`, and so a new reserve. */
export const deviceReserveKey = ({ pk, sk }: ItemKey, knownUntil: number): ItemKey => ({
  pk,
  sk: `${sk}#${knownUntil}`,
});

export const sessionGuessesKey = (username: string, sessionId: string): ItemKey =>
  guessesKey(username, `holder#${sessionId}`);

export type SourceKind = 'logins' | 'signups' | 'mail' | 'proofs';

export const sourceAttemptsKey = (source: string, kind: SourceKind): ItemKey => ({
  pk: `guess#source#${hashedId('source', source)}`,
  sk: kind,
});
