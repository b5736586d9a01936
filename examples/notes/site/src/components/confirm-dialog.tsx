import { type ReactNode, type SubmitEvent, useEffect, useId, useRef } from 'react';
import { type FormValues, takeValues } from '../form-values.ts';
import { useAction } from '../hooks/use-action.ts';
import { ErrorMessage } from './error-message.tsx';

interface Props {
  readonly question: string;
  readonly detail: string;
  readonly confirmLabel: string;
  /** The look of the button that confirms. */
  readonly tone?: 'danger' | 'primary';
  /** If it fails, the dialog stays open and says why. */
  readonly onConfirm: (values: FormValues) => Promise<unknown>;
  readonly onClose: () => void;
  /** Any fields that the user must fill in first. */
  readonly children?: ReactNode;
}

/** A native modal dialog, which keeps the focus inside, closes on Escape and hands the focus back. */
export function ConfirmDialog(props: Props) {
  const { question, detail, confirmLabel, tone = 'danger', onConfirm, onClose, children } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const { run, busy, error } = useAction();
  useEffect(() => dialog.current?.showModal(), []);

  const close = () => dialog.current?.close();
  function submit(event: SubmitEvent<HTMLFormElement>) {
    const values = takeValues(event);
    run(() => onConfirm(values).then(close));
  }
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
      <form onSubmit={submit}>
        <h2 id={id}>{question}</h2>
        <p id={`${id}-detail`} className="muted">
          {detail}
        </p>
        {children}
        <ErrorMessage>{error}</ErrorMessage>
        <div className="buttons">
          <button type="button" aria-disabled={busy} onClick={busy ? undefined : close}>
            Cancel
          </button>
          <button type="submit" className={tone} aria-disabled={busy}>
            {confirmLabel}
          </button>
        </div>
      </form>
    </dialog>
  );
}
