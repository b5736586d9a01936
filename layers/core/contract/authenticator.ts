import type { Claims } from './session.ts';

/** What your `authenticator` function receives at each login. Never log it: it holds the password. */
export interface AuthenticatorRequest {
  /** Trimmed, NFKC-normalised and lower-cased. */
  readonly username: string;
  /** The name as it was sent, less any direction marks, for directories in which case matters. */
  readonly typedUsername: string;
  /** The password exactly as it was sent. */
  readonly password: string;
  /** The client's IP address. */
  readonly ip: string;
}

/** What your `authenticator` function answers within 5 seconds. Anything else makes the login a 503. */
export type AuthenticatorReply =
  | {
      /** Your own stable id for the user, of at most 254 bytes. */
      readonly userId: string;
      /**
       * Claims for this session, laid over those stored by `setClaims`.
       * @default - only the stored claims
       */
      readonly claims?: Claims;
      /**
       * Makes a built-in account with this id, name, password and claims. Baton then checks the password itself.
       * @default false
       */
      readonly migrate?: boolean;
      /**
       * With `migrate`, the account's name, for a directory in which a user can log in by several.
       * @default - the name that was typed
       */
      readonly username?: string;
      /**
       * With `migrate`, the account's address.
       * @default - the username, if that is an address
       */
      readonly email?: string;
      /**
       * With `migrate`, whether the address is known to be the user's.
       * @default false
       */
      readonly emailVerified?: boolean;
      /**
       * With `migrate`, what the user is called. A name that is too long is cut.
       * @default - none
       */
      readonly name?: string | null;
      /**
       * With `migrate`, the URL of their picture. It is dropped unless it is https.
       * @default - none
       */
      readonly picture?: string | null;
      /**
       * With `migrate`, their language tag. It is dropped unless it is one.
       * @default - none
       */
      readonly locale?: string | null;
    }
  | {
      /** The name or the password is wrong. */
      readonly refused: true;
    }
  | {
      /** The password could not be checked, as when your directory is down. The login gets 503 and is no guess. */
      readonly unavailable: true;
    };
