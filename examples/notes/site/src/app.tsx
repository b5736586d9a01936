import { useEffect } from 'react';
import { afterSignIn } from './after-sign-in.ts';
import { useSession } from './auth.ts';
import { AddressReminder } from './components/address-reminder.tsx';
import { Header } from './components/header.tsx';
import { Loading } from './components/loading.tsx';
import { SignedOutFirst } from './components/signed-out-first.tsx';
import { Redirect, usePath } from './router.tsx';
import { ROUTES } from './routes.ts';
import { NotFound } from './screens/not-found.tsx';
import { Unavailable } from './screens/unavailable.tsx';

function CurrentScreen() {
  const session = useSession();
  const path = usePath();
  const route = ROUTES[path];

  useEffect(() => {
    if (route?.onlyWhen === 'signed-in') afterSignIn.path = path;
  }, [route, path]);

  if (!route) return <NotFound />;
  // Such a screen does not wait for the session, and keeps what it shows when the session changes.
  if (!route.onlyWhen) return <route.screen />;
  if (session.status === 'loading') return <Loading>Loading…</Loading>;
  // The user may well be signed in, so this must not lead to the sign-in form.
  if (session.status === 'unavailable') return <Unavailable />;
  if (route.onlyWhen !== session.status) {
    return <Redirect to={session.status === 'signed-in' ? afterSignIn.path : '/sign-in'} />;
  }
  // With a new key, React drops all that the screen held for the previous user.
  return <route.screen key={session.status === 'signed-in' ? session.userId : undefined} />;
}

export function App({ ready }: { ready: boolean }) {
  return (
    <>
      <Header />
      <main>
        <AddressReminder />
        <SignedOutFirst />
        {ready ? <CurrentScreen /> : <Loading>Loading…</Loading>}
      </main>
    </>
  );
}
