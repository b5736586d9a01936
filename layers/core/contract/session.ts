/** A user's claims: any JSON object of at most 2 KB that uses none of the token's own claim names. */
export type Claims = Record<string, unknown>;

/** Who made a request, according to a verified access token. */
export interface Session<UserClaims = Claims> {
  /** The user's id: the token's `sub`. */
  readonly userId: string;
  /** The session's id: the token's `sid`. */
  readonly sessionId: string;
  /** The user's claims, without the token's own. */
  readonly claims: Readonly<UserClaims>;
  /** When the access token expires, in seconds since 1970. */
  readonly expiresAt: number;
}
