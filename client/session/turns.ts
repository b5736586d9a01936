import { createQueue, ignore, withDeadline } from './promises.ts';
import type { Settings } from './settings.ts';

/** Longer than one request may take, so a tab that loses the lock is frozen or has made several slow ones. */
const LOCK_WAIT_MS = 20_000;

/**
 * Owns the turn-taking. Login, refresh and logout each replace the session's tokens, so only one runs at a time.
 * A function whose name ends in `InTurn` must be called from within `take`.
 */
export interface Turns {
  /** Runs the task when no other is running. A task must never await another `take`, which would deadlock. */
  take<Result>(task: () => Promise<Result>): Promise<Result>;
}

type Release = () => void;

/** The browser holds a Web Lock until the promise that its callback returns has settled. */
function requestLock(locks: LockManager, name: string, options: LockOptions): Promise<Release> {
  return new Promise((onGranted, onRefused) => {
    const holdUntilReleased = (): Promise<void> => new Promise((release) => onGranted(release));
    locks.request(name, options, holdUntilReleased).catch(onRefused);
  });
}

/** Gives undefined if the browser refuses the lock. */
function lockAcrossTabs(locks: LockManager, name: string): Promise<Release | undefined> {
  return withDeadline(LOCK_WAIT_MS, (signal) => requestLock(locks, name, { signal }))
    .catch(() => requestLock(locks, name, { steal: true }))
    .catch(ignore);
}

/**
 * Turns span tabs where there are Web Locks. Where they are missing or refused, tasks run anyway: the shared
 * retry key and the server's grace cover an overlap.
 */
export function createTurns({ name, isBrowser }: Settings): Turns {
  const inThisTab = createQueue();
  // Node has locks too, but there each client serves another user.
  const locks = isBrowser ? globalThis.navigator?.locks : undefined;
  if (!locks) return { take: inThisTab };
  return {
    take: (task) =>
      inThisTab(async () => {
        const release = await lockAcrossTabs(locks, name);
        return task().finally(release);
      }),
  };
}
