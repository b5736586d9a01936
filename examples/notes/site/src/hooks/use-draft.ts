import { useSyncExternalStore } from 'react';
import { auth } from '../auth.ts';

export interface Draft {
  readonly text: string;
  /** For an edit, the version of the note that it began from. */
  readonly version?: number;
  /** The id to add this text under. It changes only with the text, so a second try adds no second note. */
  readonly newId: string;
}

// Drafts are kept outside React, so that they outlast a visit to another screen, and a session that
// ends in mid-sentence. They are dropped when their author signs out or another user signs in.
let drafts: Readonly<Record<string, Draft>> = {};
const listeners = new Set<() => void>();
let author: string | undefined;

function setDrafts(next: typeof drafts) {
  drafts = next;
  for (const listener of listeners) listener();
}

function followSession() {
  const session = auth.getState();
  if (session.status === 'signed-out' && session.reason === 'logout') setDrafts({});
  if (session.status === 'signed-in' && session.userId !== author) {
    setDrafts({});
    author = session.userId;
  }
}
followSession();
auth.subscribe(followSession);

export const hasUnsavedText = () => Object.values(drafts).some(({ text }) => text.trim() !== '');

// Drafts are only in memory, so the browser should ask before it leaves the page.
addEventListener('beforeunload', (event) => {
  if (hasUnsavedText()) event.preventDefault();
});

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Every draft in this tab, by its key. */
export const useDrafts = () => useSyncExternalStore(subscribe, () => drafts);

/** Text that is not saved yet. `draft` is undefined if there is none. */
export function useDraft(key: string) {
  const draft = useSyncExternalStore(subscribe, () => drafts[key]);

  function write(text: string, version = draft?.version) {
    setDrafts({ ...drafts, [key]: { text, version, newId: crypto.randomUUID() } });
  }

  function discard() {
    const { [key]: latest, ...others } = drafts;
    // A slow save must not drop text that has been typed since it began.
    if (latest === draft) setDrafts(others);
  }
  return { draft, write, discard };
}
