import type { Account } from '../../accounts/account.ts';
import type { Guesser } from '../../accounts/guessing/allowances.ts';
import type { AuthenticatorRequest } from '../../contract/authenticator.ts';
import type { RefreshToken } from '../../tokens/refresh-token.ts';
import type { AuthenticatedUser } from '../signing-in.ts';

/** A name and a password, as Baton or the team's authenticator checks them. */
export type Credentials = AuthenticatorRequest;

/** What a login or a signup shows of the device that it comes from. */
export interface DeviceProof {
  readonly deviceToken?: string;
  /** From its refresh cookies. */
  readonly refreshTokens: readonly RefreshToken[];
}

export interface ProvedUser extends Omit<AuthenticatedUser, 'method'> {
  /** Replaces an imported hash with Baton's own. */
  readonly rehash?: () => Promise<void>;
}

/** How one login's password is judged: by Baton, or by the team's authenticator. */
export interface PasswordCheck extends Pick<Guesser, 'name' | 'unfoldedName'> {
  readonly isNameOf: (userHash: string) => Promise<boolean>;
  readonly lookUp?: () => Promise<Account | undefined>;
  /** Takes what `lookUp` found. Gives undefined for a wrong name or password. */
  readonly judge: (account: Account | undefined) => Promise<ProvedUser | undefined>;
}
