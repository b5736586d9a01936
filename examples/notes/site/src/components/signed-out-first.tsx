// A device whose session has ended can neither sign out another nor delete the account. Finding that out takes the
// user to the sign-in form, which looks just like success, so the message has to outlast the screen that made the call.

import { auth } from '../auth.ts';
import { keepOutsideReact } from '../outside-react.ts';
import { ErrorMessage } from './error-message.tsx';

const problem = keepOutsideReact<string | undefined>(undefined);
auth.subscribe(({ status }) => status === 'signed-in' && problem.set(undefined));

/** Gives a function for the `catch` of such a call. */
export const reportIfSignedOut =
  (message: string) =>
  (error: unknown): never => {
    problem.set(auth.getState().status === 'signed-out' ? message : undefined);
    throw error;
  };

export const SignedOutFirst = () => <ErrorMessage>{problem.useValue()}</ErrorMessage>;
