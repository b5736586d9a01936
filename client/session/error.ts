/** The client's own codes, then those of the HTTP API that it hands on. */
export type SessionErrorCode =
  | 'network_error'
  | 'unexpected_reply'
  | 'storage_failed'
  | 'cookies_blocked'
  | 'user_changed'
  | 'signed_out'
  | 'invalid_request'
  | 'invalid_credentials'
  | 'invalid_grant'
  | 'invalid_token'
  | 'invalid_link'
  | 'sign_in_refused'
  | 'weak_password'
  | 'no_password'
  | 'username_taken'
  | 'session_not_found'
  | 'cross_site_request'
  | 'request_too_large'
  | 'too_many_attempts'
  | 'server_error'
  | 'temporarily_unavailable';

interface Details {
  readonly status?: number;
  readonly retryAfter?: number;
  readonly cause?: unknown;
}

/** Why a call failed. It holds no token. Whether the user is still signed in is for the state to say. */
export class SessionError extends Error {
  override name = 'SessionError';
  /** What went wrong. Branch on this, not on the message. */
  declare readonly code: SessionErrorCode;
  /** The HTTP status, if there was a reply. */
  declare readonly status?: number;
  /** Seconds to wait before trying again, if the reply said. */
  declare readonly retryAfter?: number;

  constructor(code: SessionErrorCode, message: string, details?: Details) {
    super(message, details);
    this.code = code;
    this.status = details?.status;
    this.retryAfter = details?.retryAfter;
  }
}

export const storageFailed = (cause?: unknown): SessionError =>
  new SessionError('storage_failed', 'The session storage failed.', { cause });
