import { auth, useSession } from '../auth.ts';
import { Link } from '../router.tsx';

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
          {/* This works offline too. The client tells the server when it can. */}
          <button type="button" className="quiet" onClick={() => auth.logout()}>
            Sign out
          </button>
        </>
      )}
    </header>
  );
}
