import type { Note } from '../../../common/note.ts';
import { auth } from '../auth.ts';
import { keepOutsideReact } from '../outside-react.ts';
import { countTabsWithText, tellOtherTabs } from '../tabs-with-text.ts';

export interface Draft {
  readonly text: string;
  /** For an edit, the version of the note that it began from. */
  readonly version?: number;
  /** It outlasts changes to the text, so that a second try adds no second note. */
  readonly tries: Tries;
}

interface Tries {
  /** The id to add the note under. */
  newId: string;
  /** Each text that has been sent, whether or not a reply came. */
  texts: Set<string>;
}

type Drafts = Readonly<Record<string, Draft>>;

const noTries = (): Tries => ({ newId: crypto.randomUUID(), texts: new Set() });

/** The draft's next try makes a note of its own. */
export const startAfresh = (draft: Draft) => void Object.assign(draft.tries, noTries());

/** Whether the note's text is one that this draft has sent. */
export const isFrom = (draft: Draft, note: Note) => draft.tries.texts.has(note.text);

// Drafts are kept outside React, so that they outlast a visit to another screen, and a session that
// ends in mid-sentence. They are dropped when their author signs out or deletes their account, or
// another user signs in.
const drafts = keepOutsideReact<Drafts>({});
let author: string | undefined;

const hasUnsavedText = () => Object.values(drafts.get()).some(({ text }) => text.trim() !== '');

function setDrafts(next: Drafts) {
  drafts.set(next);
  tellOtherTabs(hasUnsavedText());
}

function followSession() {
  const session = auth.getState();
  if (session.status === 'signed-out' && ['logout', 'account_deleted'].includes(session.reason))
    setDrafts({});
  if (session.status === 'signed-in' && session.userId !== author) {
    setDrafts({});
    author = session.userId;
  }
}
followSession();
auth.subscribe(followSession);

/** A sign-out drops the drafts of every tab. This gives the warning to show first, if there is text to lose. */
export async function signOutWarning(): Promise<string | undefined> {
  const here = hasUnsavedText();
  const elsewhere = (await countTabsWithText()) > Number(here);
  if (!elsewhere) return here ? 'You will lose the text that you have not saved.' : undefined;
  return `You will lose the text that you have not saved ${here ? 'here and ' : ''}in another tab.`;
}

// Drafts are only in memory, so the browser should ask before it leaves the page.
addEventListener('beforeunload', (event) => {
  if (hasUnsavedText()) event.preventDefault();
});

/** Every draft in this tab, by its key. */
export const useDrafts = drafts.useValue;

/** Text that is not saved yet. `draft` is undefined if there is none. */
export function useDraft(key: string) {
  const draft = useDrafts()[key];

  function write(text: string, version = draft?.version) {
    const all = drafts.get();
    setDrafts({ ...all, [key]: { text, version, tries: all[key]?.tries ?? noTries() } });
  }

  function discard() {
    const { [key]: latest, ...others } = drafts.get();
    // A slow save must not drop text that has been typed since it began.
    if (latest === draft) setDrafts(others);
    // Nor may that text replace what was saved.
    else if (latest && latest.tries === draft?.tries) startAfresh(latest);
  }
  return { draft, write, discard };
}
