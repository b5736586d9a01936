import type { Lease } from './lease.ts';
import type { SignOutReason } from './state.ts';

/** Stands in `logouts` for the session in the cookies, whose refresh token script can't see. */
export const COOKIE_LOGOUT = '';

/** The one item in the storage, which later releases must keep reading. It never holds an access token. */
export interface StoredItem {
  /** Who is signed in. With neither this nor `reason`, nothing is known yet. */
  readonly session?: { readonly userId: string; readonly sessionId: string };
  /** Why nobody is signed in. */
  readonly reason?: SignOutReason;
  /** Only for `bearer`. */
  readonly refreshToken?: string;
  /** Only for `cookie`, where tabs share one access token. */
  readonly lease?: Lease;
  /** Present from before a refresh is sent until its outcome is known. */
  readonly retryKey?: string;
  /** Logouts that the server has yet to hear of: a refresh token each, or `COOKIE_LOGOUT`. */
  readonly logouts?: readonly string[];
}

export const hasPendingLogouts = (item: StoredItem): boolean => Boolean(item.logouts?.length);

/** A damaged item counts as an empty one, so that it can't keep the user from signing in again. */
export function parseItem(text: string): StoredItem {
  try {
    return { ...JSON.parse(text) };
  } catch {
    return {};
  }
}
