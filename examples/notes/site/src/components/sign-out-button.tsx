import { useState } from 'react';
import { auth } from '../auth.ts';
import { hasUnsavedText } from '../hooks/use-draft.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';

/** Signing out works offline too. The client tells the server when it can. */
export function SignOutButton() {
  const [confirming, setConfirming] = useState(false);
  return (
    <>
      <button
        type="button"
        className="quiet"
        onClick={() => (hasUnsavedText() ? setConfirming(true) : auth.logout())}
      >
        Sign out
      </button>
      {confirming && (
        <ConfirmDialog
          question="Sign out without saving?"
          detail="You will lose the text that you have not saved."
          confirmLabel="Sign out"
          onConfirm={() => auth.logout()}
          onClose={() => setConfirming(false)}
        />
      )}
    </>
  );
}
