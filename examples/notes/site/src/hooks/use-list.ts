import { useCallback, useEffect, useRef, useState } from 'react';
import { messageFor } from '../errors.ts';

/** Loads a list when the screen opens. `load` must be the same function at each render. */
export function useList<Item>(load: () => Promise<Item[]>) {
  const [items, setItems] = useState<Item[]>();
  const [error, setError] = useState<string>();
  const latest = useRef<Promise<Item[]>>(undefined);

  const reload = useCallback(async () => {
    const request = load();
    latest.current = request;
    setError(undefined);
    // A slow reply must not replace that of a later request.
    try {
      const loaded = await request;
      if (latest.current === request) setItems(loaded);
    } catch (cause) {
      if (latest.current === request) setError(messageFor(cause));
    }
  }, [load]);

  useEffect(() => {
    reload();
  }, [reload]);

  /** Shows a change that the server has made. */
  function update(change: (items: Item[]) => Item[]) {
    if (items) setItems((current) => current && change(current));
    else reload();
  }
  return { items, error, reload, update };
}
