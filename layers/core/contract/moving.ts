import type { Claims } from './session.ts';

export const MAX_IMPORT_BATCH = 500;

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
}

export interface ExportPage {
  /** It may be empty though more pages follow. */
  readonly users: PortableUser[];
  /** Null on the last page. */
  readonly cursor: string | null;
}
