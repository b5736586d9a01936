import { useSyncExternalStore } from 'react';
import { auth } from '../auth.ts';

// Drafts are kept outside React, so that they outlast a visit to another screen, and a session that
// ends in mid-sentence. They are dropped when their author signs out or another user signs in.
const drafts = new Map<string, string>();
const listeners = new Set<() => void>();
let author: string | undefined;

function followSession() {
  const session = auth.getState();
  if (session.status === 'signed-out' && session.reason === 'logout') drafts.clear();
  if (session.status === 'signed-in' && session.userId !== author) {
    drafts.clear();
    author = session.userId;
  }
}
followSession();
auth.subscribe(followSession);

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Like `useState`, for text that is not saved yet. Undefined means that there is no draft. */
export function useDraft(key: string) {
  const draft = useSyncExternalStore(subscribe, () => drafts.get(key));

  function setDraft(text: string | undefined) {
    if (text !== undefined) drafts.set(key, text);
    // A slow save must not drop text that has been typed since it began.
    else if (drafts.get(key) === draft) drafts.delete(key);
    for (const listener of listeners) listener();
  }
  return [draft, setDraft] as const;
}
