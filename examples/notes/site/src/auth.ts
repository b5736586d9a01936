import { createSessionClient } from 'baton-auth/client';
import { useSyncExternalStore } from 'react';

// Baton is on the page's own origin: behind CloudFront on AWS, and behind Vite's proxy on your machine.
export const auth = createSessionClient({ baseUrl: '/' });

/** Who is signed in. It follows sign-ins and sign-outs in other tabs too. */
export const useSession = () => useSyncExternalStore(auth.subscribe, auth.getState);
