import type { EmailLink } from 'baton-auth/client/email';
import { MUST_VERIFY_FIRST } from '../../../common/account.ts';
import { emailClient } from '../auth.ts';
import { Form } from '../components/form.tsx';
import { OnwardLink } from '../components/onward-link.tsx';
import { Screen } from '../components/screen.tsx';
import { useLinkOutcome } from '../hooks/use-link-outcome.ts';
import { Link } from '../router.tsx';

export function VerifyAddress({ link }: { link: EmailLink }) {
  const { outcome, spend } = useLinkOutcome(link);

  if (outcome === 'done') {
    return (
      <Screen
        title="Your address is verified"
        intro="You can sign in with it, and reset your password through it."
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
        intro="A link works once, for a day. If you have used it before, your address is verified already."
        narrow
      >
        <p>
          <Link to="/account">Check your address, or ask for a new link</Link>
        </p>
        {MUST_VERIFY_FIRST && (
          <p className="muted">
            If you can’t sign in yet, <Link to="/sign-up">sign up again</Link> with the same password to get a
            new link.
          </p>
        )}
      </Screen>
    );
  }
  // Some mail scanners open a link and run its script, so only the button spends it.
  return (
    <Screen
      title="Verify your address"
      intro="Go on only if you signed up for Notes, or changed your address there."
      narrow
    >
      <Form submitLabel="Verify my address" onSubmit={() => spend(emailClient.verifyEmail(link))} />
    </Screen>
  );
}
