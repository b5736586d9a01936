import { auth } from '../auth.ts';
import { ErrorMessage } from '../components/error-message.tsx';
import { Screen } from '../components/screen.tsx';
import { useAction } from '../hooks/use-action.ts';

async function checkAgain() {
  const session = await auth.restore();
  if (session.status === 'unavailable') throw session.error;
}

/** Shown when the client could not find out whether anyone is signed in. */
export function Unavailable() {
  const { run, busy, error } = useAction();
  return (
    <Screen
      title="Can’t connect"
      intro="Notes could not check your session. This has not signed you out."
      narrow
    >
      <ErrorMessage>{error}</ErrorMessage>
      <button type="button" className="primary" aria-disabled={busy} onClick={() => run(checkAgain)}>
        Try again
      </button>
    </Screen>
  );
}
