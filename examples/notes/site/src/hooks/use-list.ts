import { useCallback, useEffect, useRef, useState } from 'react';
import { messageFor } from '../errors.ts';

/** The `reload` of each list that is on the screen. */
const mounted = new Set<() => void>();

function reloadMounted() {
  for (const reload of mounted) reload();
}

// Another tab or device may have made changes while this page was hidden.
document.addEventListener('visibilitychange', () => {
  if (!document.hidden) reloadMounted();
});

/** Loads a list when the screen opens. `load` must be the same function at each render. */
export function useList<Item>(load: () => Promise<Item[]>) {
  const [items, setItems] = useState<Item[]>();
  const [error, setError] = useState<string>();
  const pending = useRef<Promise<Item[]>>(undefined);

  const reload = useCallback(async () => {
    const request = load();
    pending.current = request;
    setError(undefined);
    // A slow reply must not replace that of a later request.
    try {
      const loaded = await request;
      if (pending.current === request) setItems(loaded);
    } catch (cause) {
      if (pending.current === request) setError(messageFor(cause));
    }
    if (pending.current === request) pending.current = undefined;
  }, [load]);

  useEffect(() => {
    mounted.add(reload);
    reload();
    return () => {
      mounted.delete(reload);
    };
  }, [reload]);

  /** Shows a change that the server has made. */
  function update(change: (items: Item[]) => Item[]) {
    setItems((current) => current && change(current));
    // A load that is under way may miss the change, and so may a list that has replaced this one.
    // That list may be another user's, so it asks the server and is not handed the change.
    if (!items || pending.current || !mounted.has(reload)) reloadMounted();
  }
  return { items, error, reload, update };
}
