import { type SubmitEvent, useId } from 'react';
import { thisDeviceName } from '../device-name.ts';
import { UserError } from '../errors.ts';
import { useAction } from '../hooks/use-action.ts';
import { ErrorMessage } from './error-message.tsx';

interface Props {
  readonly submitLabel: string;
  /** Tells a password manager whether to fill a password in or to suggest one. */
  readonly passwordKind: 'current-password' | 'new-password';
  readonly passwordHint?: string;
  readonly onSubmit: (credentials: {
    username: string;
    password: string;
    deviceName: string;
  }) => Promise<void>;
}

export function CredentialsForm({ submitLabel, passwordKind, passwordHint, onSubmit }: Props) {
  const id = useId();
  const { run, busy, error } = useAction();

  function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const fields = new FormData(event.currentTarget);
    const username = String(fields.get('username'));
    const password = String(fields.get('password'));
    run(async () => {
      // The field's `required` lets spaces through.
      if (username.trim() === '') throw new UserError('Enter a username.');
      // On success the session's state changes, and the app moves on by itself.
      await onSubmit({ username, password, deviceName: thisDeviceName() });
    });
  }

  return (
    <form className="stack" onSubmit={submit}>
      <div className="field">
        <label htmlFor={`${id}-username`}>Username</label>
        <input
          id={`${id}-username`}
          name="username"
          autoComplete="username"
          autoCapitalize="none"
          spellCheck={false}
          required
        />
      </div>
      <div className="field">
        <label htmlFor={`${id}-password`}>Password</label>
        <input
          id={`${id}-password`}
          name="password"
          type="password"
          autoComplete={passwordKind}
          aria-describedby={passwordHint && `${id}-hint`}
          required
        />
        {passwordHint && (
          <p id={`${id}-hint`} className="muted small">
            {passwordHint}
          </p>
        )}
      </div>
      <ErrorMessage>{error}</ErrorMessage>
      {/* A button that is `disabled` would lose the focus. */}
      <button type="submit" className="primary" aria-disabled={busy}>
        {submitLabel}
      </button>
    </form>
  );
}
