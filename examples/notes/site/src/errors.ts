import { SessionError } from 'baton-auth/client';

/** An error whose message was written for the user. */
export class UserError extends Error {}

function waitOf(seconds = 60): string {
  const minutes = Math.ceil(seconds / 60);
  return minutes > 1 ? `${minutes} minutes` : 'a minute';
}

/** What to tell the user. No error signs anyone out: only the session's state says that. */
export function messageFor(error: unknown): string {
  if (error instanceof UserError) return error.message;
  if (error instanceof SessionError) {
    switch (error.code) {
      case 'invalid_credentials':
        return 'The username or password is wrong.';
      case 'username_taken':
        return 'That username is taken. Choose another.';
      case 'too_many_attempts':
        return `There have been too many attempts. Try again in ${waitOf(error.retryAfter)}.`;
      case 'cookies_blocked':
      case 'storage_failed':
        return 'Your browser did not keep the sign-in. Allow cookies and site data, and try again.';
      case 'weak_password':
      case 'invalid_request':
        // Baton's message says which rule was broken.
        return error.message;
    }
  }
  return navigator.onLine
    ? 'Notes is not answering right now. Try again in a moment.'
    : 'You are offline. Try again when you are connected.';
}
