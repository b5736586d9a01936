import type { AuthenticatorRequest } from '../../contract/authenticator.ts';
import type { RefreshToken } from '../../tokens/refresh-token.ts';

/** A name and a password, as Baton or the team's authenticator checks them. */
export type Credentials = AuthenticatorRequest;

/** What a login or a signup shows of the device that it comes from. */
export interface DeviceProof {
  readonly deviceToken?: string;
  /** From its refresh cookies. */
  readonly refreshTokens: readonly RefreshToken[];
}
