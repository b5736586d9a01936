import { auth, useSession } from '../auth.ts';
import { CredentialsForm } from '../components/credentials-form.tsx';
import { Screen } from '../components/screen.tsx';
import { Link } from '../router.tsx';

const WHY_SIGNED_OUT: Record<string, string> = {
  logout: 'You have signed out.',
  expired: 'Your session has expired. Sign in to carry on.',
  revoked: 'This device was signed out. Sign in to carry on.',
  token_reuse: 'You were signed out because someone may have copied your session. Sign in to carry on.',
  unknown: 'Your session has ended. Sign in to carry on.',
};

export function SignIn() {
  const session = useSession();
  const why = session.status === 'signed-out' && WHY_SIGNED_OUT[session.reason];
  return (
    <Screen title="Sign in" intro="Your notes, on all your devices." narrow>
      {why && (
        <p role="status" className="notice">
          {why}
        </p>
      )}
      <CredentialsForm submitLabel="Sign in" passwordKind="current-password" onSubmit={auth.login} />
      <p className="footnote muted">
        New here? <Link to="/sign-up">Create an account</Link>
      </p>
    </Screen>
  );
}
