import { useState } from 'react';
import { emailClient } from '../auth.ts';
import { ErrorMessage } from '../components/error-message.tsx';
import { AddressField, NameField, NewPasswordField } from '../components/fields.tsx';
import { Form } from '../components/form.tsx';
import { OtherWays } from '../components/other-ways.tsx';
import { Screen } from '../components/screen.tsx';
import { thisDeviceName } from '../device-name.ts';
import { addressIn, type FormValues, nameIn } from '../form-values.ts';
import { usePendingCode } from '../hooks/use-pending-code.ts';
import { Link } from '../router.tsx';
import { EnterMailedCode } from './enter-mailed-code.tsx';

export function SignUp() {
  const [pending, setPending] = usePendingCode('sign-up');
  // A new code takes a new sign-up. The password is kept only in memory, so a reload loses it.
  const [password, setPassword] = useState<string>();
  const [retry, setRetry] = useState<{ address: string; name?: string; problem?: string }>();

  async function askForCode(address: string, password: string, name?: string) {
    const input = { email: address, password, name, deviceName: thisDeviceName() };
    const { codeToken } = await emailClient.requestSignupCode(input);
    setPassword(password);
    setPending({ address, name, codeToken });
  }

  async function signUp(values: FormValues) {
    setRetry(retry && { ...retry, problem: undefined });
    await askForCode(addressIn(values), values('new-password'), nameIn(values));
  }

  if (pending) {
    const { address, name } = pending;
    const goBack = (problem?: string) => {
      setRetry({ address, name, problem });
      setPending(undefined);
    };
    const resend = async () =>
      password
        ? askForCode(address, password, name)
        : goBack('To get a new code, enter your password again.');
    // Baton does not tell who has an account, so this can't either.
    return (
      <EnterMailedCode pending={pending} onResend={resend} onBack={goBack}>
        If the address has an account already, the email has no code, but a link to reset your password. You
        can also <Link to="/sign-in">sign in</Link>.
      </EnterMailedCode>
    );
  }
  return (
    <Screen title="Create an account" intro="All you need is an email address and a password." narrow>
      <ErrorMessage>{retry?.problem}</ErrorMessage>
      <Form submitLabel="Create account" onSubmit={signUp}>
        <NameField defaultValue={retry?.name} />
        <AddressField defaultValue={retry?.address} />
        <NewPasswordField label="Password" />
      </Form>
      <p className="footnote muted">
        Have an account? <Link to="/sign-in">Sign in</Link>
      </p>
      <OtherWays />
    </Screen>
  );
}
