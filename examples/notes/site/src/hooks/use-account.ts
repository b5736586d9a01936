import type { CurrentAccount } from 'baton-auth/client';
import { auth } from '../auth.ts';
import { messageFor } from '../errors.ts';
import { keepOutsideReact } from '../outside-react.ts';

interface Known {
  readonly account?: CurrentAccount;
  /** Why the last load failed. */
  readonly error?: string;
}

// The header, the greeting and the account screen all show the account, so it is kept outside React.
const known = keepOutsideReact<Known>({});
let owner: string | undefined;
let latestLoad = 0;

/** Asks Baton for the signed-in user's name and address. It never rejects. */
export async function reloadAccount() {
  const load = ++latestLoad;
  if (!owner) return;
  if (known.get().error) known.set({ account: known.get().account });
  const next = await auth.getAccount().then(
    (account) => ({ account }),
    (cause) => ({ account: known.get().account, error: messageFor(cause) }),
  );
  // A slow reply must not replace a later one, which may be another user's.
  if (load === latestLoad) known.set(next);
}

function followSession() {
  const session = auth.getState();
  const userId = session.status === 'signed-in' ? session.userId : undefined;
  if (userId === owner) return;
  owner = userId;
  known.set({});
  reloadAccount();
}
followSession();
auth.subscribe(followSession);

// Another tab or device may have changed it while this page was hidden.
document.addEventListener('visibilitychange', () => {
  if (!document.hidden) reloadAccount();
});
// A change or a deletion may have taken effect just as the connection was lost.
addEventListener('online', reloadAccount);

/** The signed-in user's account. It is undefined while it loads, and when nobody is signed in. */
export const useAccount = known.useValue;
