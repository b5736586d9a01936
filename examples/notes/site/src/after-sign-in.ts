import { onAccountDeleted } from './auth.ts';

/** A sign-in leads back to the screen that was asked for, which can only be one of the app's routes. */
export const afterSignIn = { path: '/' };

onAccountDeleted(() => {
  afterSignIn.path = '/';
});
