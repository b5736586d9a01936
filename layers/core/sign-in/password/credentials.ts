import type { AuthenticatorRequest } from '../../contract/authenticator.ts';

/** A name and a password, as Baton or the team's authenticator checks them. */
export type Credentials = AuthenticatorRequest;
