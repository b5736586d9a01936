import type { ReactNode } from 'react';
import { LocalInboxHint } from './local-inbox-hint.tsx';
import { Screen } from './screen.tsx';

export function CheckYourEmail({ onBack, children }: { onBack: () => void; children: ReactNode }) {
  return (
    <Screen title="Check your email" narrow>
      <p>{children}</p>
      <p className="muted">If nothing comes in a few minutes, look in your spam folder.</p>
      <LocalInboxHint />
      <button type="button" onClick={onBack}>
        Try again
      </button>
    </Screen>
  );
}
