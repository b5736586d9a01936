import { useAccount } from '../hooks/use-account.ts';
import { Link, usePath } from '../router.tsx';

/** The other screens are about the address already. */
const SHOWN_ON = ['/', '/devices'];

export function AddressReminder() {
  const { account } = useAccount();
  const path = usePath();
  if (!account || account.email_verified || !SHOWN_ON.includes(path)) return null;
  return (
    <p className="reminder small muted">
      Please <Link to="/account">{account.email ? 'verify your' : 'add an'} email address</Link>.
    </p>
  );
}
