import type { EmailLink } from 'baton-auth/client/email';
import { emailClient } from '../auth.ts';
import { NewPasswordField } from '../components/fields.tsx';
import { Form } from '../components/form.tsx';
import { OnwardLink } from '../components/onward-link.tsx';
import { Screen } from '../components/screen.tsx';
import type { FormValues } from '../form-values.ts';
import { useLinkOutcome } from '../hooks/use-link-outcome.ts';
import { Link } from '../router.tsx';

export function ResetPassword({ link }: { link: EmailLink }) {
  const { outcome, spend } = useLinkOutcome(link);
  const reset = (values: FormValues) =>
    spend(emailClient.resetPassword({ token: link.token, newPassword: values('new-password') }));

  if (outcome === 'done') {
    return (
      <Screen
        title="Your password was changed"
        intro="Every device that used the old one is signed out."
        narrow
      >
        <OnwardLink />
      </Screen>
    );
  }
  if (outcome === 'dead') {
    return (
      <Screen
        title="This link no longer works"
        intro="A link works once, for 30 minutes. If an earlier try seemed to fail, it may have worked, so try your new password."
        narrow
      >
        <p>
          <Link to="/forgot-password">Ask for a new link</Link>
        </p>
      </Screen>
    );
  }
  return (
    <Screen title="Choose a new password" intro="This signs you out on all your devices." narrow>
      <Form submitLabel="Save password" onSubmit={reset}>
        <NewPasswordField />
      </Form>
    </Screen>
  );
}
