import { useState } from 'react';
import { auth } from '../auth.ts';
import { inStorage } from '../tab-storage.ts';

const STORAGE_KEY = 'notes.code';

/** A mailed code that the user has yet to type. */
export interface PendingCode {
  readonly address: string;
  readonly codeToken: string;
  /** For a sign-up, the name that the account will have. */
  readonly name?: string;
}

type Purpose = 'sign-up' | 'sign-in' | 'address';

const stored = (): (PendingCode & { purpose: Purpose; sessionId?: string }) | undefined =>
  inStorage((storage) => JSON.parse(storage.getItem(STORAGE_KEY) ?? 'null') ?? undefined);
const forget = () => inStorage((storage) => storage.removeItem(STORAGE_KEY));

function currentSessionId() {
  const session = auth.getState();
  return session.status === 'signed-in' ? session.sessionId : undefined;
}

// After a sign-in or a sign-out the code is of no use, and the next user must not see the address.
auth.subscribe(() => {
  const isKnown = ['signed-in', 'signed-out'].includes(auth.getState().status);
  if (isKnown && stored()?.sessionId !== currentSessionId()) forget();
});

/** Like `useState`, but it outlasts a reload, which a phone may cause while the user reads their mail. */
export function usePendingCode(purpose: Purpose) {
  const [pending, setPending] = useState<PendingCode | undefined>(() =>
    stored()?.purpose === purpose ? stored() : undefined,
  );

  function keep(next?: PendingCode) {
    setPending(next);
    if (!next) return forget();
    const text = JSON.stringify({ ...next, purpose, sessionId: currentSessionId() });
    inStorage((storage) => storage.setItem(STORAGE_KEY, text));
  }
  return [pending, keep] as const;
}
