import type { Claims } from './session.ts';

export const MAX_IMPORT_BATCH = 500;

/** A user's one-time codes: six digits, SHA-1, every 30 seconds. */
export interface PortableTotp {
  /** In base32. Null if it could not be unsealed, and then only the recovery codes work. */
  readonly secret: string | null;
  /** Baton's hashes of the recovery codes that are left. */
  readonly recoveryHashes?: readonly string[];
  /** The time step of the last code that was used. */
  readonly lastStep?: number;
}

/** It goes on working only with the same `userId` and `rpId`. */
export interface PortablePasskey {
  /** In base64url. */
  readonly credentialId: string;
  /** A COSE key, in base64url. */
  readonly publicKey: string;
  readonly counter: number;
  readonly name: string;
  /** Whether it may be copied to the user's other devices. */
  readonly synced: boolean;
  readonly transports?: readonly string[];
  /** In ISO 8601, as is `lastUsedAt`. */
  readonly createdAt: string;
  readonly lastUsedAt?: string;
}

/** A user's account at an OpenID provider, which its issuer and subject name. */
export interface PortableIdentity {
  /** The provider's name in the settings. */
  readonly provider: string;
  readonly issuer: string;
  readonly subject: string;
  /** What the provider called the user. It is only shown. */
  readonly email?: string;
}

/** A user on the way into or out of Baton. */
export interface PortableUser {
  /**
   * The id that your own tables know the user by, of at most 254 bytes.
   * @default - a built-in id, which is the same whenever this user is imported with this hash
   */
  readonly userId?: string;
  /** Leave it out only to bring the claims and the ban of an id that has no account in Baton. */
  readonly username?: string;
  /** A hash in one of the forms that Baton reads, or null for an account with no password. */
  readonly passwordHash?: string | null;
  /**
   * The account's address, or null if it has none.
   * @default - the username, if that is an address
   */
  readonly email?: string | null;
  /**
   * Whether the user has shown that the address is theirs.
   * @default false
   */
  readonly emailVerified?: boolean;
  /**
   * Whether the account can't sign in until its address is verified, as after a signup under `email.required`.
   * @default false
   */
  readonly mustVerifyEmail?: boolean;
  /**
   * What the user is called, in at most 200 characters.
   * @default - none
   */
  readonly name?: string | null;
  /**
   * The https URL of their picture.
   * @default - none
   */
  readonly picture?: string | null;
  /**
   * Their language tag, such as `pt-BR`.
   * @default - none
   */
  readonly locale?: string | null;
  /**
   * Whether the user is banned.
   * @default false
   */
  readonly disabled?: boolean;
  /**
   * The user's claims.
   * @default - none
   */
  readonly claims?: Claims;
  /**
   * When the account was made, in ISO 8601.
   * @default - now
   */
  readonly createdAt?: string;
  /**
   * The user's one-time codes. The service must have `totp` on.
   * @default - off
   */
  readonly totp?: PortableTotp;
  /**
   * Up to 20 passkeys.
   * @default - none
   */
  readonly passkeys?: readonly PortablePasskey[];
  /**
   * The linked providers, one identity for each.
   * @default - none
   */
  readonly identities?: readonly PortableIdentity[];
}

/** What became of one user, or in a dry run what would. An account that `exists` is left as it is. */
export type ImportResult =
  | { readonly status: 'imported' | 'exists'; readonly userId: string }
  | {
      readonly status: 'refused';
      /** Names the field and the cause, and never quotes a hash. */
      readonly reason: string;
    };

/** The end of the name of a restored copy of the table, which the export function may read too. */
export const RESTORED_SUFFIX = '-restored';

/** What the export function takes. It answers with an `ExportPage`, or an `AdminFailure`. */
export interface ExportRequest {
  readonly cursor?: string;
  /** Reads the restored copy in place of the service's own table. */
  readonly restored?: boolean;
  readonly actor?: string;
}

export interface ExportPage {
  /** It may be empty though more pages follow. */
  readonly users: PortableUser[];
  /** Null on the last page. */
  readonly cursor: string | null;
}
