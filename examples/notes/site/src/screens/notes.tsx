import { flushSync } from 'react-dom';
import { MAX_NOTES } from '../../../common/note.ts';
import { ListPlaceholder } from '../components/list-placeholder.tsx';
import { NoteCard } from '../components/note-card.tsx';
import { NoteForm } from '../components/note-form.tsx';
import { focusHeading, Screen } from '../components/screen.tsx';
import { useAnnouncement } from '../hooks/use-announcement.tsx';
import { useDraft } from '../hooks/use-draft.ts';
import { useList } from '../hooks/use-list.ts';
import { addNote, deleteNote, editNote, listNotes } from '../notes-api.ts';

export function Notes() {
  const { items: notes, error, reload, update } = useList(listNotes);
  const [draft = '', setDraft] = useDraft('new');
  const { announce, liveRegion } = useAnnouncement();

  async function add() {
    const added = await addNote(draft);
    setDraft(undefined);
    update((all) => [added, ...all]);
    announce('Note added.');
  }

  async function edit(id: string, text: string) {
    const edited = await editNote(id, text);
    update((all) => all.map((note) => (note.id === id ? edited : note)));
    announce('Note saved.');
  }

  async function remove(id: string) {
    await deleteNote(id);
    // The note's dialog must be gone before anything outside it can take the focus.
    flushSync(() => update((all) => all.filter((note) => note.id !== id)));
    focusHeading();
    announce('Note deleted.');
  }

  return (
    <Screen title="Your notes" intro={`Only you can see them. You can keep up to ${MAX_NOTES}.`}>
      <div className="card">
        <NoteForm label="New note" submitLabel="Add note" text={draft} onChange={setDraft} onSave={add} />
      </div>
      {!notes && <ListPlaceholder name="notes" error={error} onRetry={reload} />}
      {notes?.length === 0 && (
        <div className="placeholder">
          <div>
            <h2>No notes yet</h2>
            <p className="muted">Write your first one above.</p>
          </div>
        </div>
      )}
      {notes && notes.length > 0 && (
        <ul className="list" aria-label="Notes">
          {notes.map((note) => (
            <NoteCard
              key={note.id}
              note={note}
              onEdit={(text) => edit(note.id, text)}
              onDelete={() => remove(note.id)}
            />
          ))}
        </ul>
      )}
      {liveRegion}
    </Screen>
  );
}
