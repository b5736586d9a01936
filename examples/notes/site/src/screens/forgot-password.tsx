import { useState } from 'react';
import { emailClient, useSession } from '../auth.ts';
import { CheckYourEmail } from '../components/check-your-email.tsx';
import { AddressField } from '../components/fields.tsx';
import { Form } from '../components/form.tsx';
import { Screen } from '../components/screen.tsx';
import { type FormValues, usernameIn } from '../form-values.ts';
import { Link } from '../router.tsx';

export function ForgotPassword() {
  const signedIn = useSession().status === 'signed-in';
  const [askedFor, setAskedFor] = useState<string>();

  async function ask(values: FormValues) {
    const username = usernameIn(values);
    await emailClient.forgotPassword({ username });
    setAskedFor(username);
  }

  if (askedFor) {
    // Baton does not tell who has an account, so this can't either.
    return (
      <CheckYourEmail onBack={() => setAskedFor(undefined)}>
        If <strong>{askedFor}</strong> has an account, a link is on its way. It works for 30 minutes.
      </CheckYourEmail>
    );
  }
  return (
    <Screen title="Reset your password" intro="We will email you a link to choose a new one." narrow>
      <Form submitLabel="Send link" onSubmit={ask}>
        <AddressField />
      </Form>
      <p className="footnote">
        {signedIn ? (
          <Link to="/account">Back to your account</Link>
        ) : (
          <Link to="/sign-in">Back to sign in</Link>
        )}
      </p>
    </Screen>
  );
}
