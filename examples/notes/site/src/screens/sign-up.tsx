import { auth } from '../auth.ts';
import { CredentialsForm } from '../components/credentials-form.tsx';
import { Screen } from '../components/screen.tsx';
import { Link } from '../router.tsx';

export function SignUp() {
  return (
    <Screen title="Create an account" intro="All you need is a name and a password." narrow>
      <CredentialsForm
        submitLabel="Create account"
        passwordKind="new-password"
        passwordHint="At least 12 characters. A few unrelated words work well."
        onSubmit={auth.signup}
      />
      <p className="footnote muted">
        Have an account? <Link to="/sign-in">Sign in</Link>
      </p>
    </Screen>
  );
}
