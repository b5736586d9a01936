import { useSession } from '../auth.ts';
import { useAccount } from '../hooks/use-account.ts';
import { Link } from '../router.tsx';
import { SignOutButton } from './sign-out-button.tsx';

export function Header() {
  const signedIn = useSession().status === 'signed-in';
  const email = useAccount().account?.email;
  return (
    <header className="header">
      <span className="brand">
        <img src="/icon.svg" alt="" width="28" height="28" />
        <span>Notes</span>
      </span>
      {signedIn && (
        <>
          <nav aria-label="Main">
            <Link to="/">Notes</Link>
            <Link to="/devices">Devices</Link>
            <Link to="/account">Account</Link>
          </nav>
          <SignOutButton />
          <p className="who small muted">
            {email && (
              <>
                Signed in as <strong>{email}</strong>
              </>
            )}
          </p>
        </>
      )}
    </header>
  );
}
