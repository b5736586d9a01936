import { flushSync } from 'react-dom';
import { MAX_NOTES, type Note } from '../../../common/note.ts';
import { DeleteAllNotes } from '../components/delete-all-notes.tsx';
import { Greeting } from '../components/greeting.tsx';
import { ListPlaceholder } from '../components/list-placeholder.tsx';
import { NEW, NewNote } from '../components/new-note.tsx';
import { NoteCard } from '../components/note-card.tsx';
import { focusHeading, Screen } from '../components/screen.tsx';
import { UserError } from '../errors.ts';
import { useAnnouncement } from '../hooks/use-announcement.tsx';
import { type Draft, useDrafts } from '../hooks/use-draft.ts';
import { useLoaded } from '../hooks/use-loaded.ts';
import { deleteAllNotes, deleteNote, listNotes } from '../notes-api.ts';
import { saveAsNew, saveOver } from '../save-draft.ts';

export function Notes() {
  const { value: notes, error, reload, update } = useLoaded(listNotes);
  const drafts = useDrafts();
  const { announce, liveRegion } = useAnnouncement();

  // An edit stays in the list even if its note was deleted elsewhere, so that its text can be saved.
  const notesById = new Map(notes?.map((note) => [note.id, note]));
  const deletedIds = Object.keys(drafts).filter((key) => key !== NEW && !notesById.has(key));
  const ids = [...deletedIds, ...notesById.keys()];

  /** After a refusal, the user needs to see what became of the note. */
  async function reloadIfRefused(cause: unknown): Promise<never> {
    if (cause instanceof UserError) await reload();
    throw cause;
  }

  async function add(draft: Draft) {
    const added = await saveAsNew(draft);
    update((all) => [...added, ...all.filter((note) => !added.some(({ id }) => id === note.id))]);
    announce('Note added.');
  }

  async function edit(shown: Note, draft: Draft) {
    const edited = await saveOver(shown, draft).catch(reloadIfRefused);
    update((all) => all.map((note) => (note.id === edited.id ? edited : note)));
    announce('Note saved.');
  }

  async function remove({ id, version }: Note) {
    await deleteNote(id, version).catch(reloadIfRefused);
    // The note's dialog must be gone before anything outside it can take the focus.
    flushSync(() => update((all) => all.filter((note) => note.id !== id)));
    focusHeading();
    announce('Note deleted.');
  }

  async function removeAll() {
    await deleteAllNotes().catch((cause) => {
      // Some of the notes may be gone, or all.
      reload();
      throw cause;
    });
    flushSync(() => update(() => []));
    focusHeading();
    announce('All notes deleted.');
  }

  return (
    <Screen
      lead={<Greeting />}
      title="Your notes"
      intro={`Only you can see them. You can keep up to ${MAX_NOTES}.`}
    >
      <NewNote notesById={notesById} onAdd={add} />
      {!notes && <ListPlaceholder name="notes" error={error} onRetry={reload} />}
      {notes && ids.length === 0 && (
        <div className="placeholder">
          <div>
            <h2>No notes yet</h2>
            <p className="muted">Write your first one above.</p>
          </div>
        </div>
      )}
      {notes && ids.length > 0 && (
        <ul className="list" aria-label="Notes">
          {ids.map((id) => (
            <NoteCard
              key={id}
              id={id}
              note={notesById.get(id)}
              onAdd={add}
              onEdit={edit}
              onDelete={remove}
              onCancel={reload}
            />
          ))}
        </ul>
      )}
      <DeleteAllNotes hasNotes={notesById.size > 0} onDelete={removeAll} />
      {liveRegion}
    </Screen>
  );
}
