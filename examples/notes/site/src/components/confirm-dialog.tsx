import { useEffect, useId, useRef } from 'react';
import { useAction } from '../hooks/use-action.ts';
import { ErrorMessage } from './error-message.tsx';

interface Props {
  readonly question: string;
  readonly detail: string;
  readonly confirmLabel: string;
  /** If it fails, the dialog stays open and says why. */
  readonly onConfirm: () => Promise<unknown>;
  readonly onClose: () => void;
}

/** A native modal dialog, which keeps the focus inside, closes on Escape and hands the focus back. */
export function ConfirmDialog({ question, detail, confirmLabel, onConfirm, onClose }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const { run, busy, error } = useAction();
  useEffect(() => dialog.current?.showModal(), []);

  const close = () => dialog.current?.close();
  return (
    <dialog
      ref={dialog}
      className="card"
      aria-labelledby={id}
      aria-describedby={`${id}-detail`}
      // Closing would not stop the request. `onCancel` is for browsers that lack `closedby`.
      closedby={busy ? 'none' : 'closerequest'}
      onCancel={(event) => busy && event.preventDefault()}
      onClose={onClose}
    >
      <h2 id={id}>{question}</h2>
      <p id={`${id}-detail`} className="muted">
        {detail}
      </p>
      <ErrorMessage>{error}</ErrorMessage>
      <div className="buttons">
        <button type="button" aria-disabled={busy} onClick={busy ? undefined : close}>
          Cancel
        </button>
        <button
          type="button"
          className="danger"
          aria-disabled={busy}
          onClick={() => run(() => onConfirm().then(close))}
        >
          {confirmLabel}
        </button>
      </div>
    </dialog>
  );
}
