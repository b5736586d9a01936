import type { Lease } from './lease.ts';
import type { SignOutReason } from './state.ts';

/** Stands for whichever session the cookies hold, where the client could not know its id. */
export const UNNAMED_SESSION = '';

const SESSION_PREFIX = 'session:';

/** The one item in the storage, which later releases must keep reading. It never holds an access token. */
export interface StoredItem {
  /** Who is signed in. With neither this nor `reason`, nothing is known yet. */
  readonly session?: { readonly userId: string; readonly sessionId: string };
  /** Why nobody is signed in. */
  readonly reason?: SignOutReason;
  /** Only for `bearer`. */
  readonly refreshToken?: string;
  /** Only for `bearer`. It outlasts each session. */
  readonly deviceToken?: string;
  /** Only for `bearer`, and only in memory: the session must not reach the storage. */
  readonly isTemporary?: boolean;
  /** Only for `cookie`, where tabs share one access token. */
  readonly lease?: Lease;
  /** Present from before a refresh is sent until its outcome is known. */
  readonly retryKey?: string;
  /** Logouts that the server has yet to hear of: a refresh token each, or what `cookieLogout` gives. */
  readonly logouts?: readonly string[];
}

export const hasPendingLogouts = (item: StoredItem): boolean => Boolean(item.logouts?.length);

/** Script can't see the refresh token of a session in the cookies, so its logout names the session. */
export const cookieLogout = (sessionId: string): string =>
  sessionId === UNNAMED_SESSION ? UNNAMED_SESSION : SESSION_PREFIX + sessionId;

/** Gives undefined for a logout that is a refresh token. */
export function sessionOfLogout(logout: string): string | undefined {
  if (logout === UNNAMED_SESSION) return UNNAMED_SESSION;
  return logout.startsWith(SESSION_PREFIX) ? logout.slice(SESSION_PREFIX.length) : undefined;
}

/** The sessions in the cookies whose logout is pending. */
export const sessionsLoggedOut = ({ logouts = [] }: StoredItem): string[] =>
  logouts.flatMap((logout) => sessionOfLogout(logout) ?? []);

/** A damaged item counts as an empty one, so that it can't keep the user from signing in again. */
export function parseItem(text: string): StoredItem {
  try {
    const { logouts, ...item } = JSON.parse(text);
    return { ...item, logouts: logouts?.filter((logout: unknown) => typeof logout === 'string') };
  } catch {
    return {};
  }
}
