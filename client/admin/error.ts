import type { AdminErrorCode } from '../../layers/core/contract/admin.ts';

/** An admin action failed. The message says what to do, and holds no password, token or session data. */
export class AdminError extends Error {
  override readonly name = 'AdminError';

  /**
   * A stable code. Only `temporarily_unavailable` is worth repeating unchanged, and the action may then have
   * been applied. `invocation_failed` means that the admin function was not reached: credentials, permission,
   * region or name are wrong.
   */
  readonly code: AdminErrorCode | 'invocation_failed';

  constructor(code: AdminError['code'], message: string) {
    super(message);
    this.code = code;
  }
}
