import { ignore, storageFailed } from './error.ts';
import { createQueue } from './queue.ts';
import type { Settings } from './settings.ts';
import type { StateFeed } from './state.ts';
import { hasPendingLogouts, parseItem, type StoredItem } from './stored-item.ts';

/** Gives the item as it should be from now on. To write nothing, it returns its argument. */
type Change = (item: StoredItem) => StoredItem;

/** Owns the stored item, and keeps the state in step with it. A failing storage rejects with `storage_failed`. */
export interface Store {
  /** The item as last read or changed. Another tab may have written it since. */
  current(): StoredItem;
  read(): Promise<StoredItem>;
  /** Rereads the item and changes it. If the write fails, the change holds in memory until someone else writes. */
  update(change: Change): Promise<StoredItem>;
  /** As `update`, but changes the item in memory if it can't be reread. A logout must not wait for the storage. */
  updateEvenIfUnreadable(change: Change): Promise<StoredItem>;
  /** Tells other tabs of each write, and rereads after theirs. Not for Node, which a channel would keep alive. */
  followOtherTabs(): void;
}

export function createStore({ storage, name, usesRefreshCookie }: Settings, state: StateFeed): Store {
  const oneAtATime = createQueue();
  let item: StoredItem = {};
  /** What the storage held when last read or written; null for no item, undefined before the first look. */
  let lastText: string | null | undefined;
  let otherTabs: BroadcastChannel | undefined;

  function remember(next: StoredItem): void {
    item = next;
    const { session, reason } = next;
    if (session) state.publish({ status: 'signed-in', ...session });
    else if (reason) state.publish({ status: 'signed-out', reason });
    // Cookies may hold a session that the item doesn't know of; with `bearer` the item is all there is.
    else if (!usesRefreshCookie) state.publish({ status: 'signed-out', reason: 'none' });
  }

  async function load(): Promise<void> {
    const text = (await storage?.getItem(name)) ?? null;
    if (text === lastText) return;
    lastText = text;
    if (text) return remember(parseItem(text));
    // An app that clears its storage has not cleared its cookies.
    if (usesRefreshCookie) return;
    remember({ reason: item.session ? 'logout' : item.reason });
  }

  async function save(next: StoredItem): Promise<void> {
    remember(next);
    if (!storage) return;
    const isNothingToKeep = !usesRefreshCookie && next.reason === 'logout' && !hasPendingLogouts(next);
    const text = isNothingToKeep ? null : JSON.stringify(next);
    await (text === null ? storage.removeItem(name) : storage.setItem(name, text));
    lastText = text;
    otherTabs?.postMessage('changed');
  }

  function apply(reload: () => Promise<void>, change: Change): Promise<StoredItem> {
    return oneAtATime(async () => {
      await reload();
      const next = change(item);
      if (next !== item) await save(next);
      return next;
    }).catch((cause) => {
      throw storageFailed(cause);
    });
  }

  const read = (): Promise<StoredItem> => apply(load, (unchanged) => unchanged);

  return {
    current: () => item,
    read,
    update: (change) => apply(load, change),
    updateEvenIfUnreadable: (change) => apply(() => load().catch(ignore), change),
    followOtherTabs() {
      const reread = (): unknown => read().catch(ignore);
      if (globalThis.BroadcastChannel) otherTabs = new BroadcastChannel(name);
      otherTabs?.addEventListener('message', reread);
      // A message can overtake the write to `localStorage` that it announces.
      globalThis.addEventListener?.('storage', reread);
    },
  };
}
