import type { CurrentAccount } from 'baton-auth/client';
import { readAddress } from 'baton-auth/client/email';
import { useState } from 'react';
import { emailClient } from '../auth.ts';
import { blameCurrentPassword, blameMailedCode, UserError } from '../errors.ts';
import { addressIn, type FormValues } from '../form-values.ts';
import { reloadAccount } from '../hooks/use-account.ts';
import { useGuardedAction } from '../hooks/use-guarded-action.tsx';
import { type PendingCode, usePendingCode } from '../hooks/use-pending-code.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';
import { AddressField, MailedCodeField, PasswordField } from './fields.tsx';
import { LocalInboxHint } from './local-inbox-hint.tsx';
import { Setting } from './setting.tsx';

interface Props {
  readonly account: CurrentAccount;
  /** Baton asks for it before it sends a code. From a user who has none, it wants a recent sign-in. */
  readonly hasPassword: boolean;
  /** Loads the ways to sign in again, which depend on the address. */
  readonly onChange: () => Promise<void>;
}

export function AddressCard({ account, hasPassword, onChange }: Props) {
  const { username, email, email_verified: verified } = account;
  // What the dialog that asks for an address starts with, while it is open.
  const [suggested, setSuggested] = useState<string>();
  const [pending, setPending] = usePendingCode('address');
  const [outcome, setOutcome] = useState<string>();

  function ask(address = '') {
    setOutcome(undefined);
    setPending(undefined);
    setSuggested(address);
  }

  async function request(address: string, currentPassword?: string) {
    const { codeToken } = await emailClient
      .requestEmailChangeCode({ email: address, currentPassword })
      .catch(blameCurrentPassword);
    setPending({ address, codeToken });
  }
  const withoutPassword = useGuardedAction('change your address', request);

  async function sendCode(values: FormValues) {
    const address = addressIn(values);
    if (verified && readAddress(address) === email) throw new UserError('That is your address already.');
    if (hasPassword) await request(address, values('password'));
    else withoutPassword.start(address);
  }

  async function confirm({ address, codeToken }: PendingCode, values: FormValues) {
    await emailClient.confirmEmail({ codeToken, code: values('code') }).catch(async (error) => {
      // If only a reply was lost, the change is made and the code is spent.
      const stored = await emailClient.getEmail();
      if (!stored.verified || stored.email !== readAddress(address)) blameMailedCode(error);
    });
    await Promise.all([reloadAccount(), onChange()]);
    setOutcome('Your address is verified. Use it to sign in from now on.');
  }

  const buttons = (
    <>
      {email && !verified && (
        <button type="button" onClick={() => ask(email)}>
          Verify address
        </button>
      )}
      <button type="button" onClick={() => ask()}>
        {email ? 'Change address' : 'Add an address'}
      </button>
    </>
  );
  const isAsking = suggested !== undefined;
  return (
    // Under a dialog, the heading could not take the focus.
    <Setting
      title="Email address"
      outcome={pending ? undefined : outcome}
      error={withoutPassword.error}
      buttons={buttons}
    >
      {email ? (
        <p className="address">
          <span>{email}</span>
          <span className={verified ? 'badge' : 'badge waiting'}>
            {verified ? 'Verified' : 'Not verified'}
          </span>
        </p>
      ) : (
        <p className="muted">
          You are signed in as <strong>{username}</strong>, and have no address. Without one, you can’t reset
          a password.
        </p>
      )}
      {isAsking && (
        <ConfirmDialog
          question="Which address do you want to use?"
          detail="We will send it a code. Nothing changes until you enter that."
          confirmLabel="Send code"
          tone="primary"
          onConfirm={sendCode}
          onClose={() => setSuggested(undefined)}
        >
          <AddressField autoComplete="email" defaultValue={suggested} />
          {hasPassword && <PasswordField />}
        </ConfirmDialog>
      )}
      {pending && !isAsking && (
        <ConfirmDialog
          question="Check your email"
          detail={`Enter the code that we sent to ${pending.address}. An address that has another account gets no code.`}
          confirmLabel="Confirm"
          tone="primary"
          onConfirm={(values) => confirm(pending, values)}
          onClose={() => setPending(undefined)}
        >
          <MailedCodeField />
          <button type="button" className="link" onClick={() => ask(pending.address)}>
            Correct the address, or get a new code
          </button>
          <LocalInboxHint />
        </ConfirmDialog>
      )}
      {withoutPassword.dialog}
    </Setting>
  );
}
