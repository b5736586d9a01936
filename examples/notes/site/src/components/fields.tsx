import { type ComponentProps, useId } from 'react';

interface Props extends ComponentProps<'input'> {
  readonly label: string;
  readonly hint?: string;
}

function Field({ label, hint, ...input }: Props) {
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

/** It is not `type="email"`, which would keep out a user whose name is no address. */
export function AddressField({ label = 'Email address', autoComplete = 'username' }) {
  return (
    <Field
      label={label}
      name="email"
      inputMode="email"
      autoComplete={autoComplete}
      autoCapitalize="none"
      spellCheck={false}
    />
  );
}

export function PasswordField({ label = 'Current password' }) {
  return <Field label={label} name="password" type="password" autoComplete="current-password" />;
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
