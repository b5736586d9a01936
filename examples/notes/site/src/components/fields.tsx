import { type ComponentProps, useId, useState } from 'react';

interface Props extends ComponentProps<'input'> {
  readonly label: string;
  readonly hint?: string;
}

export function Field({ label, hint, ...input }: Props) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} aria-describedby={hint && `${id}-hint`} required {...input} />
      {hint && (
        <p id={`${id}-hint`} className="muted small">
          {hint}
        </p>
      )}
    </div>
  );
}

export function Checkbox({ label, name, hint }: { label: string; name: string; hint: string }) {
  const id = useId();
  return (
    <div className="field">
      <label className="checkbox">
        <input type="checkbox" name={name} aria-describedby={id} />
        {label}
      </label>
      <p id={id} className="muted small">
        {hint}
      </p>
    </div>
  );
}

/** It has no `maxLength`, which would cut a pasted name short without a word. */
export function NameField({ defaultValue = '' }) {
  return (
    <Field
      label="Name (optional)"
      name="name"
      defaultValue={defaultValue}
      autoComplete="name"
      dir="auto"
      spellCheck={false}
      required={false}
    />
  );
}

/** It is not `type="email"`, which would keep out a user whose name is no address. */
export function AddressField({ autoComplete = 'username', defaultValue = '' }) {
  return (
    <Field
      label="Email address"
      name="email"
      defaultValue={defaultValue}
      inputMode="email"
      autoComplete={autoComplete}
      autoCapitalize="none"
      spellCheck={false}
    />
  );
}

export function PasswordField({ label = 'Current password', autoFocus = false }) {
  return (
    <Field
      label={label}
      name="password"
      type="password"
      autoComplete="current-password"
      autoFocus={autoFocus}
    />
  );
}

/** A password manager suggests a password here, and does not fill in the old one. */
export function NewPasswordField({ label = 'New password' }) {
  return (
    <Field
      label={label}
      name="new-password"
      type="password"
      autoComplete="new-password"
      hint="At least 12 characters. A few unrelated words work well."
    />
  );
}

/** It is not `type="number"`, which would drop a leading 0. */
export function AppCodeField({ autoFocus = false }) {
  return (
    <Field
      label="Code from your app"
      name="code"
      inputMode="numeric"
      autoComplete="one-time-code"
      autoFocus={autoFocus}
    />
  );
}

/** One field with no limit on its length, so that a pasted code fits even with spaces around it. */
export function MailedCodeField() {
  return (
    <Field
      label="Code from your email"
      name="code"
      inputMode="numeric"
      autoComplete="one-time-code"
      autoFocus
    />
  );
}

/** Baton takes either kind of code in the same place. They differ only in the keyboard that they need. */
export function CodeField() {
  const [isRecovery, setIsRecovery] = useState(false);
  return (
    <div className="field">
      {isRecovery ? (
        <Field
          label="Recovery code"
          name="code"
          autoComplete="off"
          autoCapitalize="none"
          spellCheck={false}
          autoFocus
        />
      ) : (
        <AppCodeField autoFocus />
      )}
      <button type="button" className="link" onClick={() => setIsRecovery(!isRecovery)}>
        {isRecovery ? 'Use a code from your app' : 'Use a recovery code'}
      </button>
    </div>
  );
}
