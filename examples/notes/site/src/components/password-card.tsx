import { useState } from 'react';
import { auth } from '../auth.ts';
import { blameCurrentPassword } from '../errors.ts';
import type { FormValues } from '../form-values.ts';
import { useAccount } from '../hooks/use-account.ts';
import { Link } from '../router.tsx';
import { ConfirmDialog } from './confirm-dialog.tsx';
import { NewPasswordField, PasswordField } from './fields.tsx';
import { Outcome } from './outcome.tsx';

export function PasswordCard({ hasPassword }: { hasPassword: boolean }) {
  const email = useAccount().account?.email;
  const [asking, setAsking] = useState(false);
  const [changed, setChanged] = useState(false);

  function open() {
    setChanged(false);
    setAsking(true);
  }

  async function change(values: FormValues) {
    await auth
      .changePassword({ currentPassword: values('password'), newPassword: values('new-password') })
      .catch(blameCurrentPassword);
    setChanged(true);
  }

  if (!hasPassword) {
    return (
      <section className="card setting" aria-label="Password">
        <h2>Password</h2>
        <p className="muted">
          You have none, and sign in another way.{' '}
          {email && <Link to="/forgot-password">Set a password by email</Link>}
        </p>
      </section>
    );
  }
  return (
    <section className="card setting" aria-label="Password">
      <h2>Password</h2>
      <p className="muted">
        To change it you need your current one. If you have forgotten that,{' '}
        <Link to="/forgot-password">reset it by email</Link>.
      </p>
      <Outcome>
        {changed && !asking
          ? 'Your password was changed, and your other devices were signed out.'
          : undefined}
      </Outcome>
      <div className="buttons">
        <button type="button" onClick={open}>
          Change password
        </button>
      </div>
      {asking && (
        <ConfirmDialog
          question="Change your password"
          detail="This signs out your other devices."
          confirmLabel="Save password"
          tone="primary"
          onConfirm={change}
          onClose={() => setAsking(false)}
        >
          {/* This tells a password manager which of its entries to update. */}
          <input hidden readOnly autoComplete="username" value={email ?? ''} />
          <PasswordField />
          <NewPasswordField />
        </ConfirmDialog>
      )}
    </section>
  );
}
