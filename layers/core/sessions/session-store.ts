import { TABLE } from '../contract/table-schema.ts';
import {
  addressOfKey,
  type ItemKey,
  type SessionAddress,
  sessionKey,
  userPartition,
} from '../platform/table/item-keys.ts';
import { getItem, putItem, queryAll, ttlAt, updateItem } from '../platform/table/table.ts';
import type { ProfileCopy } from '../tokens/profile-claims.ts';
import { hashRetryKey, hashSecret, type RefreshToken } from '../tokens/refresh-token.ts';
import type { StoredClaims } from '../tokens/session-claims.ts';
import { holdIfSentAfter, type RefreshAttempt } from './refresh-rule.ts';
import { shardOf } from './revocation/shards.ts';
import type { EndReason, LiveSession, Rotation, StoredSession } from './session.ts';

/** How long an ended or expired session can still say why it is refused. */
const REMEMBER_MS = 86_400_000;

const isLive = 'attribute_exists(#liveSince)';
const travelsBy = (viaCookie: boolean): string => `#transport ${viaCookie ? '<>' : '='} :bearer`;
const announceToAuthorizers = '#shard = :shard, #revokedAt = :now';

/** All that a tombstone must not keep. Without `liveSince` it also leaves the index of live sessions. */
const ERASED = [
  ...['liveSince', 'idleExpiresAt', 'absoluteExpiresAt', 'userId', 'claims', 'cv', 'epoch'],
  ...['secretHash', 'parentHash', 'nonce', 'rotatedAt', 'retryKeyHash', 'deviceName', 'userAgent', 'ip'],
  ...['remember', 'pinnedClaims', 'repeatedAt', 'isReceived', 'authTime', 'amr', 'via', 'proofId'],
  ...['alsoOwn', 'profile', 'pv'],
].map((name) => `#${name}`);

const withAddress = <Session>(item: Session & ItemKey): Session => ({ ...item, ...addressOfKey(item) });

export async function getSession(address: SessionAddress): Promise<StoredSession | undefined> {
  const item = await getItem<StoredSession & ItemKey>(sessionKey(address));
  return item && withAddress<StoredSession>(item);
}

/** Every session that nobody has ended, oldest first and expired ones included. */
export async function listUnendedSessions(userHash: string): Promise<LiveSession[]> {
  const items = await queryAll<StoredSession>({
    index: TABLE.liveIndex.name,
    keyCondition: '#pk = :pk',
    values: { pk: userPartition(userHash) },
    wholeItems: true,
  });
  // A session can end between the read of the index and the fetch of its item.
  return items.map(withAddress<StoredSession>).filter((session) => !session.ended);
}

export async function createSession({ userHash, sessionId, ...fields }: LiveSession): Promise<void> {
  const item = { ...fields, ttl: ttlAt(fields.idleExpiresAt + REMEMBER_MS) };
  // Only the SDK's retry of this same write can fail the condition, and it must not undo an ending.
  await putItem(sessionKey({ userHash, sessionId }), item, { condition: 'attribute_not_exists(#pk)' });
}

/** The `rotate` row of `decideRefresh`, as one conditional write. Gives undefined for every other row. */
export async function rotateSession(
  attempt: RefreshAttempt,
  successor: RefreshToken,
  idleExpiresAt: number,
): Promise<LiveSession | undefined> {
  const { token, viaCookie, retryKeys, nonce, now, massEndingAt } = attempt;
  const [retryKey] = retryKeys;
  const rotation: Rotation = {
    secretHash: hashSecret(successor),
    parentHash: hashSecret(token),
    nonce,
    rotatedAt: now,
    retryKeyHash: retryKey === undefined ? null : hashRetryKey(token, retryKey),
  };
  const written = { ...rotation, idleExpiresAt, ttl: ttlAt(idleExpiresAt + REMEMBER_MS) };

  const isCurrent = '#v = :format AND #secretHash = :parentHash';
  const isUnended = '#liveSince > :massEndingAt';
  const isUnexpired = '#idleExpiresAt > :now AND #absoluteExpiresAt > :now';
  const isNotHeld = ['#rotatedAt', '#repeatedAt'].map(
    (time) => `(attribute_not_exists(${time}) OR ${time} <= :holdAfter)`,
  );
  const clauses = [isUnended, isCurrent, isUnexpired, travelsBy(viaCookie), ...(viaCookie ? isNotHeld : [])];

  const item = await updateItem<LiveSession & ItemKey>(sessionKey(token), {
    update: `SET ${Object.keys(written).map((name) => `#${name} = :${name}`)} REMOVE #repeatedAt, #isReceived`,
    condition: clauses.join(' AND '),
    values: { ...written, now, massEndingAt, bearer: 'bearer', holdAfter: holdIfSentAfter(attempt) },
  });
  return item && withAddress<LiveSession>(item);
}

/** Notes something about the current token. Says false if the session has rotated or ended since it was read. */
export async function noteOnCurrentToken(
  session: LiveSession,
  note: Pick<LiveSession, 'repeatedAt' | 'isReceived'>,
): Promise<boolean> {
  const item = await updateItem(sessionKey(session), {
    update: `SET ${Object.keys(note).map((name) => `#${name} = :${name}`)}`,
    condition: '#secretHash = :secretHash',
    values: { ...note, secretHash: session.secretHash },
  });
  return item !== undefined;
}

/** Notes that the user has proved again who they are. Says false if the session has ended since it was read. */
export async function noteSignIn(
  address: SessionAddress,
  amr: readonly string[],
  authTime: number,
): Promise<boolean> {
  const item = await updateItem(sessionKey(address), {
    update: 'SET #amr = :amr, #authTime = :authTime',
    condition: isLive,
    values: { amr: amr.join(' '), authTime },
  });
  return item !== undefined;
}

/** Has a session expire by this time at the latest. Says false if it has ended since it was read. */
export async function shortenSession(session: LiveSession, time: number): Promise<boolean> {
  const item = await updateItem(sessionKey(session), {
    update: 'SET #absoluteExpiresAt = :time',
    condition: isLive,
    values: { time: Math.min(time, session.absoluteExpiresAt) },
  });
  return item !== undefined;
}

/**
 * Turns a session into a tombstone, and gives undefined if there was none to end. With `viaCookie`, it ends
 * only a session whose refresh token travels that way.
 */
export async function buryLiveSession(
  address: SessionAddress,
  reason: EndReason,
  viaCookie?: boolean,
): Promise<Partial<Pick<LiveSession, 'userId' | 'pinnedClaims'>> | undefined> {
  const now = Date.now();
  // Lets the SDK's retry of an applied write succeed, so that the ending is still reported.
  const isLiveOrOwnWrite = `(${isLive} OR (#ended = :reason AND #revokedAt = :now))`;
  return updateItem(sessionKey(address), {
    update: `SET #ended = :reason, #ttl = :ttl, ${announceToAuthorizers} REMOVE ${ERASED}`,
    condition: viaCookie === undefined ? isLiveOrOwnWrite : `${isLiveOrOwnWrite} AND ${travelsBy(viaCookie)}`,
    values: {
      reason,
      now,
      ttl: ttlAt(now + REMEMBER_MS),
      shard: shardOf(address.sessionId),
      bearer: 'bearer',
    },
    returning: 'ALL_OLD',
  });
}

/** Says false if the session has ended, or its version is above `upTo`. That also keeps it from going back. */
export async function writeSessionClaims(
  address: SessionAddress,
  { claims, alsoOwn, cv }: StoredClaims,
  upTo = cv - 1,
): Promise<boolean> {
  const item = await updateItem(sessionKey(address), {
    update: `SET #claims = :claims, #cv = :cv, ${announceToAuthorizers}${alsoOwn ? ', #alsoOwn = :alsoOwn' : ' REMOVE #alsoOwn'}`,
    condition: `${isLive} AND #cv <= :upTo`,
    values: { claims, alsoOwn, cv, upTo, shard: shardOf(address.sessionId), now: Date.now() },
  });
  return item !== undefined;
}

/** Never goes back to an older copy. Authorizers are not told, so the session's token stays good. */
export async function writeSessionProfile(
  address: SessionAddress,
  { profile, pv = 0 }: ProfileCopy,
): Promise<void> {
  await updateItem(sessionKey(address), {
    update: 'SET #profile = :profile, #pv = :pv',
    condition: `${isLive} AND (attribute_not_exists(#pv) OR #pv <= :pv)`,
    values: { profile, pv },
  });
}
