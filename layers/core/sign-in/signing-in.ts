import type { Account } from '../accounts/account.ts';
import type { Spelling } from '../accounts/aliases.ts';
import type { Claims } from '../contract/session.ts';
import type { Transport } from '../contract/settings.ts';
import type { SignInHookRequest } from '../contract/sign-in-hook.ts';
import type { SessionAddress } from '../platform/table/item-keys.ts';
import type { Device, LiveSession } from '../sessions/session.ts';

/** How a user has shown who they are. */
export interface Proof {
  readonly method: SignInHookRequest['method'];
  readonly provider?: string;
  /** A one-time code or a recovery code has passed too. */
  readonly withCode?: true;
  /** When they did so, if a provider says that it was earlier than now. */
  readonly authTime?: number;
}

/** The words are those of RFC 8176 and its registry, but for `fed` and `email`. A passkey counts only if it verified its user. */
const AMR: Record<Proof['method'], readonly string[]> = {
  password: ['pwd'],
  passkey: ['pop', 'mfa'],
  provider: ['fed'],
  email: ['email'],
  backend: [],
};

export const withCode = (amr: readonly string[]): string[] => [...new Set([...amr, 'otp', 'mfa'])];

export const amrFor = (proof: Proof): readonly string[] =>
  proof.withCode ? withCode(AMR[proof.method]) : AMR[proof.method];

export interface AuthenticatedUser extends Proof {
  readonly userId: string;
  /** The `signInHook` has seen this already, as the signup that made the account or as this login. */
  readonly isApproved?: true;
  /** The account that vouched for the user; undefined for an outside id with nothing stored. */
  readonly account: Account | undefined;
  /** The passkey or the identity, as `viaOf` names it. */
  readonly via?: string;
  /** When the sign-in began, if that was in an earlier request. */
  readonly begunAt?: number;
  /** For this session alone, laid over the account's. */
  readonly claims?: Claims;
  /** For this session alone, laid over all others for as long as it lasts. */
  readonly pinnedClaims?: Claims;
  /** When the authenticator was asked, if it was one that vouched. */
  readonly askedAt?: number;
  /** The name under which guesses at the password were counted. */
  readonly guessedAs?: Spelling;
  /** Only the team's backend may ask for this. */
  readonly skipSecondFactor?: boolean;
}

export interface SessionRequest {
  readonly transport: Transport;
  readonly device: Device;
  /** From the client, for the `signInHook`. */
  readonly context?: unknown;
  /** In seconds, if the session is to end before `absoluteTimeout`. */
  readonly expiresIn?: number;
  /** False if its cookies are to end with the browser. */
  readonly remember?: boolean;
  /** Sessions whose refresh cookie this login is about to overwrite. */
  readonly replaces?: readonly SessionAddress[];
}

/** What a ticket keeps of a request. Not `replaces`, which may be refresh tokens. */
export const keptPartOf = ({ replaces: _, ...kept }: SessionRequest): SessionRequest => kept;

/** A signed-in user who asks to change their ways to sign in, or to prove again who they are. */
export interface Caller {
  readonly session: LiveSession;
  /** Undefined for an outside id with nothing stored. */
  readonly account: Account | undefined;
  /** Those of the access token that came with the request. */
  readonly tokenClaims: Claims;
  readonly ip: string;
  /** For the `signInHook`, at a reauthentication. */
  readonly userAgent?: string;
  readonly context?: unknown;
}
