import { type Api, createApi, type Send, type Target } from './api.ts';
import { SessionError } from './error.ts';
import { mayBeRefusal } from './refusal.ts';

/** The routes that take an access token. A refusal that has left nobody signed in rejects with `signed_out`. */
export function createAccountApi(target: Target, authorizedFetch: Send, isSignedIn: () => unknown): Api {
  function requireSession(): void {
    if (!isSignedIn()) throw new SessionError('signed_out', 'Nobody is signed in.');
  }

  return createApi(target, async (input, init, onWait) => {
    const response = await authorizedFetch(input, init, onWait).catch((error) => {
      // CORS may have hidden the refusal.
      if (!(error instanceof SessionError)) requireSession();
      throw error;
    });
    if (mayBeRefusal(response)) requireSession();
    return response;
  });
}
