import { auth, useSession } from '../auth.ts';
import { AddressField, PasswordField } from '../components/fields.tsx';
import { Form } from '../components/form.tsx';
import { Screen } from '../components/screen.tsx';
import { thisDeviceName } from '../device-name.ts';
import { type FormValues, nameIn } from '../form-values.ts';
import { Link } from '../router.tsx';

const WHY_SIGNED_OUT: Record<string, string> = {
  logout: 'You have signed out.',
  expired: 'Your session has expired. Sign in to carry on.',
  revoked: 'This device was signed out. Sign in to carry on.',
  token_reuse: 'You were signed out because someone may have copied your session. Sign in to carry on.',
  unknown: 'Your session has ended. Sign in to carry on.',
};

// On success the session's state changes, and the app moves on by itself.
const signIn = (values: FormValues) =>
  auth.login({ username: nameIn(values), password: values('password'), deviceName: thisDeviceName() });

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
      <Form submitLabel="Sign in" onSubmit={signIn}>
        <AddressField />
        <PasswordField label="Password" />
      </Form>
      <p className="footnote">
        <Link to="/forgot-password">Forgot your password?</Link>
      </p>
      <p className="footnote muted">
        New here? <Link to="/sign-up">Create an account</Link>
      </p>
    </Screen>
  );
}
