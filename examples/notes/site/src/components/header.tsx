import { useSession } from '../auth.ts';
import { Link } from '../router.tsx';
import { SignOutButton } from './sign-out-button.tsx';

export function Header() {
  const signedIn = useSession().status === 'signed-in';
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
          </nav>
          <SignOutButton />
        </>
      )}
    </header>
  );
}
