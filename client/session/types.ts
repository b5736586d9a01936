import type { SessionState } from './state.ts';

/** What every way of signing in takes. */
export interface SignInOptions {
  /**
   * Shown in the device list, cut to 64 bytes.
   * @default - none
   */
  readonly deviceName?: string;
  /**
   * With false, the session ends when the browser closes. A `bearer` session is then kept only in memory.
   * @default true
   */
  readonly remember?: boolean;
  /**
   * Any JSON for the service's `signInHook`, such as a CAPTCHA's answer or an invitation.
   * @default - none
   */
  readonly context?: unknown;
}

/** What `login` and `signup` take. */
export interface Credentials extends SignInOptions {
  /** The server trims it and ignores its case. */
  readonly username: string;
  /** Sent as typed. */
  readonly password: string;
}

/** What a new account says of its user. */
export interface SignupProfile {
  /**
   * What the user is called, in at most 200 characters.
   * @default - none
   */
  readonly name?: string;
  /**
   * Their language tag, such as `navigator.language`. The server ignores one that it can't read.
   * @default - none
   */
  readonly locale?: string;
}

/** The signed-in user's account. */
export interface CurrentAccount {
  /** The user's id. */
  readonly user_id: string;
  /** Null for an id from your own system. */
  readonly username: string | null;
  /** The account's email address. */
  readonly email: string | null;
  /** Whether the address is known to be the user's. */
  readonly email_verified: boolean;
  /** What the user is called. Users choose this text, so show it as text. */
  readonly name: string | null;
  /** The https URL of their picture. */
  readonly picture: string | null;
  /** Their language tag, such as `pt-BR`. */
  readonly locale: string | null;
}

/** The body of a login reply, which is also what the admin action `startSession` gives. */
export interface SessionTokens {
  /** The user's id. */
  readonly user_id: string;
  /** The session's id. */
  readonly session_id: string;
  /** Seconds until the access token expires. */
  readonly expires_in: number;
  /** Present for `bearer` and `hybrid`. */
  readonly access_token?: string;
  /** Present for `bearer`. */
  readonly refresh_token?: string;
  /** From a `bearer` login. The client keeps it, and sends it with the next login. */
  readonly device_token?: string;
}

/** The signed-in user, as the server sees them. */
export interface CurrentSession {
  /** The user's id. */
  readonly user_id: string;
  /** The session's id. */
  readonly session_id: string;
  /** The user's claims, as the access token carries them. */
  readonly claims: Readonly<Record<string, unknown>>;
}

/** One row of the device list. Times are ISO 8601. */
export interface DeviceSession {
  /** What `endSession` takes. */
  readonly session_id: string;
  /** Whether this is the client's own session. */
  readonly current: boolean;
  /** When the user signed in. */
  readonly created_at: string;
  /** When its refresh token last rotated. */
  readonly last_refreshed_at: string;
  /** When it ends unless it is refreshed. */
  readonly expires_at: string;
  /** The `deviceName` at login. Users choose this text, so show it as text. */
  readonly device_name: string | null;
  /** The `User-Agent` at login. Users choose this text too. */
  readonly user_agent: string | null;
  /** The address at login. */
  readonly ip: string | null;
}

/** One user's session. Calls reject with a `SessionError`, and every method works without its `this`. */
export interface SessionClient {
  /**
   * A drop-in `fetch` that adds credentials for `baseUrl` and `apiOrigins`. It refreshes shortly before expiry,
   * and after a refusal: a 401, API Gateway's own 403 or 500, or a reply that CORS hid. It then retries, unless the
   * body is a stream or the request may already have taken effect. When nobody is signed in, it sends the request
   * as it is.
   * It rejects as `fetch` does, or with a `SessionError` if a refresh that it needed could not be made.
   */
  readonly fetch: typeof fetch;
  /**
   * Signs in, and ends the session that this replaces. For a user with one-time codes it rejects with
   * `mfa_required`, and the error's `mfaToken` is for `baton-auth/client/totp`.
   */
  login(credentials: Credentials): Promise<void>;
  /**
   * Creates an account and signs in. The service needs `selfSignUp`. Under `email.required` it resolves with the
   * state unchanged, and the user logs in after verifying their address. Under `email.verifyBy: 'code'`, call the
   * email client's `requestSignupCode` in its place.
   */
  signup(credentials: Credentials & SignupProfile): Promise<void>;
  /** Takes over a session that your backend began with `startSession`. */
  adoptSession(tokens: SessionTokens): Promise<void>;
  /**
   * Signs out in every tab at once, also offline. Resolves to false if the server has yet to hear of it; the
   * client then keeps trying, across reloads too.
   */
  logout(options?: {
    /**
     * `all` ends every session of the user. That needs the server: if it fails, the user stays signed in.
     * If this device's session has already ended, it ends no other, and rejects with `invalid_token`.
     * @default 'this'
     */
    readonly scope?: 'this' | 'all';
  }): Promise<boolean>;
  /**
   * Refreshes if it is time to, and gives the access token, for other HTTP libraries. Gives undefined when
   * nobody is signed in, and with the `cookie` transport, where the fresh token is in the cookie.
   */
  getAccessToken(): Promise<string | undefined>;
  /** Refreshes now, as after another library's 401 or a change of claims. A refusal shows in the state. */
  refresh(): Promise<void>;
  /** The state. It stays the same object until something in it changes. */
  getState(): SessionState;
  /** Calls `listener` after each change of state, until the returned function is called. */
  subscribe(listener: (state: SessionState) => void): () => void;
  /** Finds out who is signed in, for code that must wait for the answer. It never rejects or gives `loading`. */
  restore(): Promise<SessionState>;
  /** Asks the server for the user's id and claims. */
  getSession(): Promise<CurrentSession>;
  /** Asks the server for the user's username, address and profile. */
  getAccount(): Promise<CurrentAccount>;
  /** Changes the fields that are given, and resolves to the account. Null or a blank removes a field. */
  updateAccount(changes: {
    /**
     * What the user is called, in at most 200 characters.
     * @default - unchanged
     */
    readonly name?: string | null;
    /**
     * Their language tag, such as `pt-BR`.
     * @default - unchanged
     */
    readonly locale?: string | null;
  }): Promise<CurrentAccount>;
  /**
   * Deletes the user's account, and signs out every tab with the reason `account_deleted`. The service needs
   * `selfDelete`. It rejects with `insufficient_user_authentication` unless the sign-in is recent. After
   * `network_error` or `temporarily_unavailable` the account may be gone, and calling it again finds out.
   */
  deleteAccount(): Promise<void>;
  /** Lists the user's live sessions. */
  listSessions(): Promise<DeviceSession[]>;
  /** Signs out one of the user's devices, which may be this one. */
  endSession(sessionId: string): Promise<void>;
  /** Signs out every device but this one. */
  endOtherSessions(): Promise<void>;
  /** Changes the password, which signs out every device but this one. */
  changePassword(passwords: {
    /** The password until now. */
    readonly currentPassword: string;
    /** The password from now on. */
    readonly newPassword: string;
  }): Promise<void>;
}
