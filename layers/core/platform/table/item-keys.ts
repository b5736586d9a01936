import { hashedId } from '../hash.ts';

export interface ItemKey {
  readonly pk: string;
  readonly sk: string;
}

/** Where a session is stored. Both parts can be worked out from a refresh token or from an access token. */
export interface SessionAddress {
  readonly userHash: string;
  readonly sessionId: string;
}

const USER = 'user#';
const SESSION = 'session#';
export const SESSION_DATA = 'data#';
export const ALIAS = 'alias#';

export const hashUserId = (userId: string): string => hashedId('user', userId);
export const hashUsername = (username: string): string => hashedId('name', username);

export const sessionAddress = (userId: string, sessionId: string): SessionAddress => ({
  userHash: hashUserId(userId),
  sessionId,
});

export const userPartition = (userHash: string): string => USER + userHash;
export const guessedNamePartition = (nameHash: string): string => `guess#name#${nameHash}`;

export const accountKey = (userId: string): ItemKey => ({
  pk: userPartition(hashUserId(userId)),
  sk: 'account',
});

export const noticeKey = (userId: string): ItemKey => ({ ...accountKey(userId), sk: 'notice' });

export const nameKey = (username: string): ItemKey => ({ pk: `name#${hashUsername(username)}`, sk: 'name' });

export const aliasKey = (userId: string, username: string): ItemKey => ({
  pk: userPartition(hashUserId(userId)),
  sk: ALIAS + hashUsername(username),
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

/** Guesses at one name from all sources that have never signed in to it. */
export const strangerGuessesKey = (username: string): ItemKey => ({
  pk: guessedNamePartition(hashUsername(username)),
  sk: 'strangers',
});

/** Guesses at one name from one source, and whether that source has signed in to it. */
export const pairGuessesKey = (username: string, source: string): ItemKey => ({
  pk: guessedNamePartition(hashUsername(username)),
  sk: `source#${hashedId('source', source)}`,
});

export const sourceAttemptsKey = (source: string, kind: 'logins' | 'signups'): ItemKey => ({
  pk: `guess#source#${hashedId('source', source)}`,
  sk: kind,
});
