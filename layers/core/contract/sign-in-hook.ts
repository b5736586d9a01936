import type { Claims } from './session.ts';

/** What your `signInHook` function receives. */
export interface SignInHookRequest {
  /** A signup is seen before its account is made, and a login once the user has passed every factor. */
  readonly event: 'signup' | 'login';
  /** Present if this login is a user's signing in again within a session. Claims in your answer are then ignored. */
  readonly reauthentication?: true;
  /** `email` is a mailed code, and `backend` is the admin action `startSession`. Later releases may add methods. */
  readonly method: 'password' | 'passkey' | 'provider' | 'email' | 'backend';
  /** The provider's name, if the method is `provider`. */
  readonly provider?: string;
  /** The `amr` claim that the session would have. Present if the service's tokens carry one. */
  readonly amr?: readonly string[];
  /** At a signup, the id that the account will have. */
  readonly userId: string;
  /** The normalised name, or null for an id that has no account in Baton. */
  readonly username: string | null;
  /** The account's address, or null. */
  readonly email: string | null;
  /** Whether the address is known to be the user's. Never trust one that is not. */
  readonly emailVerified: boolean;
  /** The claims that the session would have without your answer. */
  readonly claims: Claims;
  /** Present in an impersonation: the `act` of the session's `pinnedClaims`. One that is no object comes as `{sub}`. */
  readonly act?: Claims;
  /** The client's IP address, if it is known. */
  readonly ip: string | null;
  /** The client's `User-Agent`, if it is known. */
  readonly userAgent: string | null;
  /** The JSON that the client sent as `context`, unchecked, or null. */
  readonly context: unknown;
}

/** What your `signInHook` function answers within 5 seconds. Anything else makes the request a 503. */
export type SignInHookReply =
  | {
      /**
       * Laid over the user's claims. A signup stores them with the account, and a login gives them to its session.
       * @default - none
       */
      readonly claims?: Claims;
    }
  | {
      /** The request gets 403 `sign_in_refused`. */
      readonly refused: true;
      /**
       * Shown to the user, cut to 200 characters.
       * @default - a general refusal
       */
      readonly message?: string;
    };
