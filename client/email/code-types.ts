import type { ReauthenticationOptions } from '../companion/options.ts';
import type { SignInOptions, SignupProfile } from '../session/types.ts';

/** What a request for a mailed code gives. */
export interface CodeRequest {
  /** Send it back with the code, and never log it. It lasts ten minutes, and survives wrong codes. */
  readonly codeToken: string;
}

interface TypedCode extends CodeRequest {
  /** The code from the mail, as typed. */
  readonly code: string;
}

interface LoginCode extends TypedCode {
  /**
   * Pass false if another client asked for the code, as before a reload, for a `bearer` session that must stay in memory.
   * @default - what this client's request said, or else true
   */
  readonly remember?: false;
}

/**
 * The calls for mailed codes. To send a code again, repeat its request and use the new token. A call that takes a code
 * rejects with `invalid_credentials` if it is wrong, and with `sign_in_expired` if the user must ask for another.
 */
export interface CodeCalls {
  /**
   * Begins a signup under `email.verifyBy: 'code'`, for `loginWithCode` to finish. It resolves alike for an address
   * that is taken, whose mail then has a reset link and no code.
   */
  requestSignupCode(
    input: SignInOptions & SignupProfile & { readonly email: string; readonly password: string },
  ): Promise<CodeRequest>;
  /**
   * Begins a login under `email.signInByCode`. It resolves alike whether or not there is such an account. `name` and
   * `locale` are for the account that the code may make.
   */
  requestLoginCode(input: SignInOptions & SignupProfile & { readonly email: string }): Promise<CodeRequest>;
  /** Finishes a signup or a login, as the session client's `login` does. It may reject with `mfa_required`. */
  loginWithCode(input: LoginCode): Promise<void>;
  /** Begins a change of address under `email.verifyBy: 'code'`, for `confirmEmail` to finish in this session. */
  requestEmailChangeCode(input: {
    readonly email: string;
    /** Leave it out for an account that has no password. That needs a recent sign-in in its place. */
    readonly currentPassword?: string;
  }): Promise<CodeRequest>;
  /** Makes the address that the code went to the account's own. It may reject with `email_taken`. */
  confirmEmail(input: TypedCode): Promise<void>;
  /** Mails a code to the signed-in user, under `email.signInByCode`. It may reject with `email_unverified`. */
  requestReauthenticationCode(): Promise<CodeRequest>;
  /** Checks that code, and resolves once the access token shows it. It may reject with `mfa_required`. */
  reauthenticate(input: TypedCode & ReauthenticationOptions): Promise<void>;
}
