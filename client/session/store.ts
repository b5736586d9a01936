import { storageFailed } from './error.ts';
import type { Jar } from './jar.ts';
import { createQueue, ignore } from './promises.ts';
import type { Settings } from './settings.ts';
import type { StateFeed } from './state.ts';
import {
  cookieLogout,
  hasPendingLogouts,
  parseItem,
  type StoredItem,
  sessionsLoggedOut,
} from './stored-item.ts';

/** Gives the item as it should be from now on. To write nothing, it returns its argument. */
type Change = (item: StoredItem) => StoredItem;

/** Owns the stored item, and keeps the state in step with it. A failing storage rejects with `storage_failed`. */
export interface Store {
  /** The item as last read or changed. Another tab may have written it since. */
  current(): StoredItem;
  read(): Promise<StoredItem>;
  /** Rereads the item and changes it. If the write fails, the change holds in memory until someone else writes. */
  update(change: Change): Promise<StoredItem>;
  /**
   * As `update`, but changes the item in memory if it can't be reread: a logout must not wait for the storage.
   * With `bearer` it must have been read once, or the write would lose a refresh token that nobody has seen.
   */
  updateEvenIfUnreadable(change: Change): Promise<StoredItem>;
  /** Tells other tabs of each write, and rereads after theirs. Not for Node, which a channel would keep alive. */
  followOtherTabs(): void;
}

export function createStore(
  { storage, name, usesRefreshCookie }: Settings,
  state: StateFeed,
  jar: Jar,
): Store {
  const oneAtATime = createQueue();
  let item: StoredItem = {};
  /** What the storage held when last read or written; null for no item, undefined before the first look. */
  let lastText: string | null | undefined;
  let otherTabs: BroadcastChannel | undefined;

  /** The cookies may hold a logout that the storage has lost, or could not take. */
  function withNotedLogouts(stored: StoredItem): StoredItem {
    const { session, logouts = [] } = stored;
    const noted = jar.notedLogouts().filter((id) => !session || session.sessionId === id);
    const missing = noted.map(cookieLogout).filter((logout) => !logouts.includes(logout));
    return missing.length === 0 ? stored : { reason: 'logout', logouts: [...logouts, ...missing] };
  }

  function remember(next: StoredItem): void {
    item = next;
    const { session, reason } = next;
    if (session) state.publish({ status: 'signed-in', ...session });
    else if (reason) state.publish({ status: 'signed-out', reason });
    // Cookies may hold a session that the item doesn't know of; with `bearer` the item is all there is.
    else if (!usesRefreshCookie) state.publish({ status: 'signed-out', reason: 'none' });
  }

  function itemAfterReading(text: string | null): StoredItem {
    if (text === lastText) return item;
    if (!usesRefreshCookie) return text ? parseItem(text) : { reason: item.session ? 'logout' : item.reason };
    // An app that clears its storage has not cleared its cookies.
    if (!text) return item;
    // A tab that opened since then knows nothing yet, which is no reason to forget whom the state shows.
    const stored = parseItem(text);
    return stored.session || stored.reason
      ? stored
      : { ...stored, session: item.session, reason: item.reason };
  }

  async function load(): Promise<void> {
    const text = (await storage?.getItem(name)) ?? null;
    const next = withNotedLogouts(itemAfterReading(text));
    lastText = text;
    if (next !== item) remember(next);
  }

  const loadIfPossible = (): Promise<void> =>
    usesRefreshCookie || lastText !== undefined ? load().catch(ignore) : load();

  function textOf(next: StoredItem): string | null {
    const { logouts, deviceToken } = next;
    if (usesRefreshCookie || !(next.isTemporary || next.reason === 'logout')) return JSON.stringify(next);
    if (!hasPendingLogouts(next) && !deviceToken) return null;
    return JSON.stringify({ reason: next.reason, logouts, deviceToken });
  }

  async function save(changed: StoredItem): Promise<void> {
    remember({ ...changed, deviceToken: changed.deviceToken ?? item.deviceToken });
    if (usesRefreshCookie) jar.noteLogouts(sessionsLoggedOut(item));
    if (!storage) return;
    const text = textOf(item);
    await (text === null ? storage.removeItem(name) : storage.setItem(name, text));
    lastText = text;
    otherTabs?.postMessage('changed');
  }

  function apply(reload: () => Promise<void>, change: Change): Promise<StoredItem> {
    return oneAtATime(async () => {
      await reload();
      const next = change(item);
      if (next !== item) await save(next);
      return item;
    }).catch((cause) => {
      throw storageFailed(cause);
    });
  }

  const read = (): Promise<StoredItem> => apply(load, (unchanged) => unchanged);

  return {
    current: () => item,
    read,
    update: (change) => apply(load, change),
    updateEvenIfUnreadable: (change) => apply(loadIfPossible, change),
    followOtherTabs() {
      const reread = (): unknown => read().catch(ignore);
      if (globalThis.BroadcastChannel) otherTabs = new BroadcastChannel(name);
      otherTabs?.addEventListener('message', reread);
      // A message can overtake the write to `localStorage` that it announces.
      globalThis.addEventListener?.('storage', reread);
    },
  };
}
