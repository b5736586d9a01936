import { useSession } from '../auth.ts';
import { Link } from '../router.tsx';

/** The way on from a screen that anyone can see. */
export function OnwardLink() {
  const signedIn = useSession().status === 'signed-in';
  return <p>{signedIn ? <Link to="/">Go to your notes</Link> : <Link to="/sign-in">Sign in</Link>}</p>;
}
