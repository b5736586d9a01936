import type { Transport } from '../contract/settings.ts';
import type { SessionAddress } from '../platform/table/item-keys.ts';
import type { ProfileCopy } from '../tokens/profile-claims.ts';
import type { SignInRecord, StoredClaims } from '../tokens/session-claims.ts';

export type EndReason =
  | 'logout'
  | 'token_reuse'
  | 'ended_by_user'
  | 'ended_by_admin'
  | 'account_changed'
  | 'account_deleted'
  | 'replaced'
  | 'session_cap'
  | 'abandoned'
  | 'expired';

export interface Device {
  readonly deviceName?: string;
  readonly userAgent?: string;
  readonly ip?: string;
}

/** What a rotation writes. Only `secretHash` is there before the first one. */
export interface Rotation {
  readonly secretHash: string;
  readonly parentHash: string;
  readonly nonce: string;
  readonly rotatedAt: number;
  /** Null if the request had no key. */
  readonly retryKeyHash: string | null;
}

/** A session that nobody has ended, though it may have expired. Times are milliseconds. */
export interface LiveSession
  extends SessionAddress,
    Device,
    StoredClaims,
    ProfileCopy,
    SignInRecord,
    Partial<Rotation> {
  readonly ended?: undefined;
  readonly secretHash: string;
  readonly userId: string;
  readonly transport: Transport;
  /** As JSON. They are laid over `claims`, and no change to the account touches them. */
  readonly pinnedClaims?: string;
  /** The account's epoch at login. */
  readonly epoch: number;
  /** With step-up: the passkey or identity that began it, or else an empty text. */
  readonly via?: string;
  /** The same in sessions that copies of one request began with a code, of which only one is handed out. */
  readonly proofId?: string;
  readonly liveSince: number;
  readonly idleExpiresAt: number;
  readonly absoluteExpiresAt: number;
  /** Present if the session's cookies end with the browser. */
  readonly remember?: false;
  /** When the current token was last sent again as a cookie, after the grace. */
  readonly repeatedAt?: number;
  /** The current token has come back since then, so the browser has it. */
  readonly isReceived?: true;
}

/** What is left of an ended session for a day. It holds nothing about the person. */
export interface Tombstone extends SessionAddress {
  readonly ended: EndReason;
  readonly transport: Transport;
}

export type StoredSession = LiveSession | Tombstone;

export const expiryOf = (session: LiveSession): number =>
  Math.min(session.idleExpiresAt, session.absoluteExpiresAt);

export const lastUseOf = (session: LiveSession): number => session.rotatedAt ?? session.liveSince;

/** TTL can take days to delete an item, so expiry is always checked here. */
export const isUsable = (session: StoredSession | undefined, now: number): session is LiveSession =>
  session !== undefined && !session.ended && now < expiryOf(session);

/** A refresh token works only the way its session was told to carry it. */
export const carriesBy = (session: StoredSession, viaCookie: boolean): boolean =>
  (session.transport !== 'bearer') === viaCookie;

export const isSessionId = (text: string): boolean => /^[0-9a-f]{32}$/.test(text);
