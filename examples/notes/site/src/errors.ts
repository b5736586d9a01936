import { SessionError } from 'baton-auth/client';
import { MUST_VERIFY_FIRST } from '../../common/account.ts';

/** An error whose message was written for the user. */
export class UserError extends Error {}

export const hasCode = (error: unknown, code: SessionError['code']) =>
  error instanceof SessionError && error.code === code;

/** For a form that asks for a password and no address. */
export function blameCurrentPassword(error: unknown): never {
  throw hasCode(error, 'invalid_credentials') ? new UserError('Your current password is wrong.') : error;
}

// Baton answers alike for a wrong password and for a sign-up that is not verified yet.
const OR_UNVERIFIED = MUST_VERIFY_FIRST
  ? ' If you have just signed up, open the link in your email first.'
  : '';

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
        return `The email address or password is wrong.${OR_UNVERIFIED}`;
      case 'username_taken':
        return 'That address already has an account. Sign in, or reset your password.';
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
