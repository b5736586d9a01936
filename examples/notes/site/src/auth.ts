import { createSessionClient } from 'baton-auth/client';
import { createEmailClient } from 'baton-auth/client/email';
import { useSyncExternalStore } from 'react';

// Baton is on the page's own origin: behind CloudFront on AWS, and behind Vite's proxy on your machine.
export const auth = createSessionClient({ baseUrl: '/' });
export const emailClient = createEmailClient({ baseUrl: '/', session: auth });

/** Who is signed in. It follows sign-ins and sign-outs in other tabs too. */
export const useSession = () => useSyncExternalStore(auth.subscribe, auth.getState);
