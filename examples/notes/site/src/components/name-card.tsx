import { useState } from 'react';
import { auth } from '../auth.ts';
import { type FormValues, nameIn } from '../form-values.ts';
import { reloadAccount } from '../hooks/use-account.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';
import { NameField } from './fields.tsx';
import { Setting } from './setting.tsx';

export function NameCard({ name }: { name: string | null }) {
  const [asking, setAsking] = useState(false);
  const [outcome, setOutcome] = useState<string>();

  function ask() {
    setOutcome(undefined);
    setAsking(true);
  }

  async function save(values: FormValues) {
    // Also after a failure, since it may be only the reply that was lost.
    const saved = await auth.updateAccount({ name: nameIn(values) }).finally(reloadAccount);
    setOutcome(saved.name ? 'Your name was saved.' : 'Your account has no name now.');
  }

  const button = (
    <button type="button" onClick={ask}>
      {name ? 'Change name' : 'Add a name'}
    </button>
  );
  return (
    // Under a dialog, the heading could not take the focus.
    <Setting title="Your name" outcome={asking ? undefined : outcome} buttons={button}>
      {name ? (
        <bdi className="name">{name}</bdi>
      ) : (
        <p className="muted">Add one, and Notes greets you by it.</p>
      )}
      {asking && (
        <ConfirmDialog
          question="What should we call you?"
          detail="Leave it empty to have no name."
          confirmLabel="Save name"
          tone="primary"
          onConfirm={save}
          onClose={() => setAsking(false)}
        >
          <NameField defaultValue={name ?? ''} />
        </ConfirmDialog>
      )}
    </Setting>
  );
}
