import type { SessionError } from './error.ts';

/**
 * Why nobody is signed in.
 * - `none`: there was no session.
 * - `logout`: the user signed out, here or in another tab.
 * - `expired`: the session reached its idle or absolute time-out.
 * - `revoked`: another device or an operator ended it, or the password changed.
 * - `token_reuse`: a spent refresh token was replayed, so it may have been stolen.
 * - `account_deleted`: the user deleted their account, here or in another tab.
 * - `unknown`: the server has no record of the session, or its cookie is gone.
 * - `cookies_blocked`: the login worked, but the browser did not keep its cookies.
 */
export type SignOutReason =
  | 'none'
  | 'logout'
  | 'expired'
  | 'revoked'
  | 'token_reuse'
  | 'account_deleted'
  | 'unknown'
  | 'cookies_blocked';

/**
 * Who is signed in, or why nobody is. `unavailable` means that the client could not find out, because the
 * storage failed or the server was out of reach on a first visit; the next call tries again.
 */
export type SessionState =
  | { readonly status: 'loading' }
  | { readonly status: 'signed-in'; readonly userId: string; readonly sessionId: string }
  | { readonly status: 'signed-out'; readonly reason: SignOutReason }
  | { readonly status: 'unavailable'; readonly error: SessionError };

type Listener = (state: SessionState) => void;

/** Owns the state that the app sees, and tells the app of each change. */
export interface StateFeed {
  current(): SessionState;
  /** An equal state changes nothing, so that React can compare states by identity. */
  publish(state: SessionState): void;
  subscribe(listener: Listener): () => void;
}

export function createStateFeed(): StateFeed {
  const listeners = new Set<Listener>();
  let current: SessionState = { status: 'loading' };
  return {
    current: () => current,
    publish(state) {
      if (JSON.stringify(state) === JSON.stringify(current)) return;
      current = state;
      // Each in a task of its own, so that a listener that throws can't interrupt a refresh.
      for (const listener of listeners) queueMicrotask(() => listener(state));
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}
