import { useId, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { Note } from '../../../common/note.ts';
import { useDraft } from '../hooks/use-draft.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';
import { NoteForm } from './note-form.tsx';
import { Time } from './time.tsx';

interface Props {
  readonly note: Note;
  readonly onEdit: (text: string) => Promise<void>;
  readonly onDelete: () => Promise<void>;
}

export function NoteCard({ note, onEdit, onDelete }: Props) {
  const textId = useId();
  const editButton = useRef<HTMLButtonElement>(null);
  const [draft, setDraft] = useDraft(note.id);
  const [confirming, setConfirming] = useState(false);

  function stopEditing() {
    // The button must be back on the screen before it can take the focus.
    flushSync(() => setDraft(undefined));
    editButton.current?.focus();
  }

  if (draft !== undefined) {
    return (
      <li className="card">
        <NoteForm
          label="Edit note"
          submitLabel="Save"
          text={draft}
          onChange={setDraft}
          onSave={() => onEdit(draft).then(stopEditing)}
          onCancel={stopEditing}
        />
      </li>
    );
  }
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
          onClick={() => setDraft(note.text)}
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
