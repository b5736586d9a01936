import { createSessionClient } from 'baton-auth/client';
import { createEmailClient } from 'baton-auth/client/email';
import { createPasskeyClient } from 'baton-auth/client/passkeys';
import { createProviderClient } from 'baton-auth/client/providers';
import { createStepUpClient } from 'baton-auth/client/step-up';
import { createTotpClient } from 'baton-auth/client/totp';
import { useSyncExternalStore } from 'react';

// Baton is on the page's own origin: behind CloudFront on AWS, and behind Vite's proxy on your machine.
export const auth = createSessionClient({ baseUrl: '/' });

const options = { baseUrl: '/', session: auth };
export const emailClient = createEmailClient(options);
export const passkeys = createPasskeyClient(options);
export const providers = createProviderClient(options);
export const stepUp = createStepUpClient(options);
export const totp = createTotpClient(options);

/** Calls `forget` when this tab's user deletes their account, here or in another tab. */
export function onAccountDeleted(forget: () => void) {
  // The reason outlasts a reload, and by then the tab may hold something of the next user's.
  let wasSignedIn = auth.getState().status === 'signed-in';
  auth.subscribe((session) => {
    if (wasSignedIn && session.status === 'signed-out' && session.reason === 'account_deleted') forget();
    wasSignedIn = session.status === 'signed-in';
  });
}

/** Who is signed in. It follows sign-ins and sign-outs in other tabs too. */
export const useSession = () => useSyncExternalStore(auth.subscribe, auth.getState);
