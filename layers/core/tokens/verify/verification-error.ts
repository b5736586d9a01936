const STATUS = {
  missing_token: 401,
  invalid_token: 401,
  insufficient_user_authentication: 401,
  insufficient_scope: 403,
  cross_site_request: 403,
  temporarily_unavailable: 503,
} as const;

/** Why a request or a token was not admitted. Its message never holds a token or a claim's value. */
export class VerificationError extends Error {
  /** Always `VerificationError`. */
  override readonly name = 'VerificationError';
  /** A stable code. `temporarily_unavailable` says nothing against the token: the keys could not be had. */
  readonly code: keyof typeof STATUS;
  /** The HTTP status to answer with. */
  readonly status: (typeof STATUS)[keyof typeof STATUS];

  constructor(code: keyof typeof STATUS, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.status = STATUS[code];
  }
}
