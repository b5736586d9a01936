import { useAddress } from '../hooks/use-address.ts';
import { Link, usePath } from '../router.tsx';

/** The other screens are about the address already. */
const SHOWN_ON = ['/', '/devices'];

export function AddressReminder() {
  const { address } = useAddress();
  const path = usePath();
  if (!address || address.verified || !SHOWN_ON.includes(path)) return null;
  return (
    <p className="reminder small muted">
      Please <Link to="/account">{address.email ? 'verify your' : 'add an'} email address</Link>.
    </p>
  );
}
