import { useState } from 'react';
import { auth } from '../auth.ts';
import { hasCode, UserError } from '../errors.ts';
import { useGuardedAction } from '../hooks/use-guarded-action.tsx';
import { ConfirmDialog } from './confirm-dialog.tsx';
import { Setting } from './setting.tsx';
import { reportIfSignedOut } from './signed-out-first.tsx';

function admitIfUnknown(error: unknown): never {
  if (!hasCode(error, 'network_error') && !hasCode(error, 'temporarily_unavailable')) throw error;
  throw new UserError('No answer came, so your account may or may not be deleted. Try again to make sure.');
}

const reportNotDeleted = reportIfSignedOut(
  'This device was signed out, so your account may not have been deleted. If you still have it, sign in and try again.',
);

// On success the session's state changes in every tab, and the app moves on by itself.
const deleteAccount = () => auth.deleteAccount().catch(reportNotDeleted).catch(admitIfUnknown);

export function DeleteAccountCard() {
  const [confirming, setConfirming] = useState(false);
  const { start, busy, error, dialog } = useGuardedAction('delete your account', deleteAccount);
  const button = (
    <button type="button" aria-disabled={busy} onClick={() => setConfirming(!busy)}>
      Delete account
    </button>
  );
  return (
    <Setting title="Delete your account" error={error} buttons={button}>
      <p className="muted">This erases your account and all your notes for good.</p>
      {confirming && (
        <ConfirmDialog
          question="Delete your account?"
          detail="This erases your name, your address, your ways to sign in and all your notes, with any unsaved text. It signs you out on every device. You can’t undo this."
          confirmLabel="Delete"
          onConfirm={async () => void start()}
          onClose={() => setConfirming(false)}
        />
      )}
      {dialog}
    </Setting>
  );
}
