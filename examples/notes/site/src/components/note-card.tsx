import { useId, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { Note } from '../../../common/note.ts';
import { type Draft, useDraft } from '../hooks/use-draft.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';
import { NoteEditor } from './note-editor.tsx';
import { focusHeading } from './screen.tsx';
import { Time } from './time.tsx';

interface Props {
  readonly id: string;
  /** Undefined if the note was deleted elsewhere during an edit. */
  readonly note: Note | undefined;
  readonly onAdd: (draft: Draft) => Promise<void>;
  readonly onEdit: (text: string, version: number) => Promise<void>;
  readonly onDelete: () => Promise<void>;
}

export function NoteCard({ id, note, onAdd, onEdit, onDelete }: Props) {
  const textId = useId();
  const editButton = useRef<HTMLButtonElement>(null);
  const { draft, write, discard } = useDraft(id);
  const [confirming, setConfirming] = useState(false);

  function stopEditing() {
    // The button must be back on the screen before it can take the focus.
    flushSync(discard);
    if (note) editButton.current?.focus();
    else focusHeading();
  }

  if (draft) {
    // If this version is newer than the draft's, the editor shows its text and offers "Save anyway".
    const save = () => (note ? onEdit(draft.text, note.version) : onAdd(draft));
    return (
      <li className="card">
        <NoteEditor
          note={note}
          draft={draft}
          onChange={write}
          onSave={() => save().then(stopEditing)}
          onCancel={stopEditing}
        />
      </li>
    );
  }
  if (!note) return null;
  return (
    <li className="card note">
      <p id={textId} className="note-text" dir="auto">
        {note.text}
      </p>
      <div className="buttons">
        <span className="aside small muted">
          {note.updatedAt !== note.createdAt && 'Edited '}
          <Time iso={note.updatedAt} />
        </span>
        <button
          ref={editButton}
          type="button"
          className="quiet"
          aria-describedby={textId}
          onClick={() => write(note.text, note.version)}
        >
          Edit
        </button>
        <button type="button" className="quiet" aria-describedby={textId} onClick={() => setConfirming(true)}>
          Delete
        </button>
      </div>
      {confirming && (
        <ConfirmDialog
          question="Delete this note?"
          detail="You can’t undo this."
          confirmLabel="Delete"
          onConfirm={onDelete}
          onClose={() => setConfirming(false)}
        />
      )}
    </li>
  );
}
