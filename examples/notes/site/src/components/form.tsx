import type { ReactNode, SubmitEvent } from 'react';
import { type FormValues, takeValues } from '../form-values.ts';
import { useAction } from '../hooks/use-action.ts';
import { ErrorMessage } from './error-message.tsx';

interface Props {
  readonly submitLabel: string;
  /** If it fails, the form keeps its text and says why. */
  readonly onSubmit: (values: FormValues) => Promise<unknown>;
  readonly children?: ReactNode;
}

export function Form({ submitLabel, onSubmit, children }: Props) {
  const { run, busy, error } = useAction();

  function submit(event: SubmitEvent<HTMLFormElement>) {
    const values = takeValues(event);
    run(() => onSubmit(values));
  }
  return (
    <form className="stack" onSubmit={submit}>
      {children}
      <ErrorMessage>{error}</ErrorMessage>
      {/* A button that is `disabled` would lose the focus. */}
      <button type="submit" className="primary" aria-disabled={busy}>
        {submitLabel}
      </button>
    </form>
  );
}
