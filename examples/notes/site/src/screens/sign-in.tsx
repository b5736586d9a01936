import { useState } from 'react';
import { auth, useSession } from '../auth.ts';
import { ErrorMessage } from '../components/error-message.tsx';
import { AddressField, PasswordField } from '../components/fields.tsx';
import { Form } from '../components/form.tsx';
import { OtherWays } from '../components/other-ways.tsx';
import { Screen } from '../components/screen.tsx';
import { thisDeviceName } from '../device-name.ts';
import { messageFor, mfaTokenIn } from '../errors.ts';
import { type FormValues, usernameIn } from '../form-values.ts';
import { usePasskeyAutofill } from '../hooks/use-passkey-autofill.ts';
import { useProviderReturn } from '../provider-return.ts';
import { Link } from '../router.tsx';
import { EnterCode } from './enter-code.tsx';

const WHY_SIGNED_OUT: Record<string, string> = {
  logout: 'You have signed out.',
  account_deleted: 'Your account was deleted.',
  expired: 'Your session has expired. Sign in to carry on.',
  revoked: 'This device was signed out. Sign in to carry on.',
  token_reuse: 'You were signed out because someone may have copied your session. Sign in to carry on.',
  unknown: 'Your session has ended. Sign in to carry on.',
};

export function SignIn() {
  // What stopped the last sign-in: a call for a code, or a failure that no form is there to show.
  const [stopped, setStopped] = useState<unknown>();
  useProviderReturn('login', ({ error }) => setStopped(error));

  const mfaToken = mfaTokenIn(stopped);
  if (mfaToken) return <EnterCode mfaToken={mfaToken} onBack={setStopped} />;
  return <FirstStep problem={stopped ? messageFor(stopped) : undefined} onStop={setStopped} />;
}

function FirstStep({ problem, onStop }: { problem?: string; onStop: (error?: unknown) => void }) {
  const session = useSession();
  const why = !problem && session.status === 'signed-out' && WHY_SIGNED_OUT[session.reason];
  usePasskeyAutofill(onStop);

  // On success the session's state changes, and the app moves on by itself.
  async function signIn(values: FormValues) {
    onStop(undefined);
    try {
      await auth.login({
        username: usernameIn(values),
        password: values('password'),
        deviceName: thisDeviceName(),
      });
    } catch (error) {
      if (!mfaTokenIn(error)) throw error;
      onStop(error);
    }
  }

  return (
    <Screen title="Sign in" intro="Your notes, on all your devices." narrow>
      {why && (
        <p role="status" className="notice">
          {why}
        </p>
      )}
      <ErrorMessage>{problem}</ErrorMessage>
      <Form submitLabel="Sign in" onSubmit={signIn}>
        <AddressField autoComplete="username webauthn" />
        <PasswordField label="Password" />
      </Form>
      <p className="footnote">
        <Link to="/forgot-password">Forgot your password?</Link>
      </p>
      <p className="footnote muted">
        New here? <Link to="/sign-up">Create an account</Link>
      </p>
      <OtherWays signIn />
    </Screen>
  );
}
