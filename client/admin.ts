import type { LambdaClient } from '@aws-sdk/client-lambda';
import type { AdminActions } from '../layers/core/contract/admin.ts';
import { actionsOver } from './admin/actions.ts';
import { invokerOf } from './admin/invoke.ts';
import { localInvokerOf, runnerOriginOf } from './admin/local.ts';

export type {
  AdminActions,
  AdminInput,
  KeySummary,
  SessionRef,
  SessionSummary,
  StartedSession,
  StartSessionInput,
  User,
  UserRef,
} from '../layers/core/contract/admin.ts';
export type { ImportResult, PortableUser } from '../layers/core/contract/moving.ts';
export type { Claims } from '../layers/core/contract/session.ts';
export type { UserEvent } from '../layers/core/contract/user-event.ts';
export { AdminError } from './admin/error.ts';

/** What `createAdminClient` takes. */
export interface AdminClientOptions {
  /** The admin function's ARN (the stack's `AdminFunctionArn` output) or its name, or that of a `limitedAdmin` function. */
  readonly functionName: string;
  /**
   * Your own Lambda client, for other credentials, time-outs or retries.
   * @default - one with the usual AWS credentials, in the ARN's region; for a bare name, in the usual region
   */
  readonly lambda?: Pick<LambdaClient, 'send'>;
}

/** What `createAdminClient` takes in a process that runs beside `baton dev`. */
export interface LocalAdminClientOptions {
  /** The local runner's address, such as `http://localhost:8787`. If it is given, no call goes to AWS. */
  readonly endpoint: string;
}

/**
 * Calls Baton's admin function from your backend, whose role needs `service.grantAdmin(role)`, or for a
 * limited function its `grantInvoke(role)`. An action that fails, or has no answer in 40 seconds, rejects with an {@link AdminError}.
 *
 * @example
 * const admin = createAdminClient({ functionName: process.env.ADMIN_FUNCTION_ARN });
 * await admin.setClaims({ userId, claims: { role: 'editor' } });
 */
export function createAdminClient(options: AdminClientOptions | LocalAdminClientOptions): AdminActions {
  const { endpoint, functionName, lambda }: Partial<AdminClientOptions & LocalAdminClientOptions> = options;
  if (endpoint !== undefined) return actionsOver(localInvokerOf(runnerOriginOf(endpoint)));
  if (typeof functionName !== 'string' || functionName.trim() === '') {
    throw new TypeError("functionName must be the admin function's ARN: the AdminFunctionArn output.");
  }
  return actionsOver(invokerOf(functionName.trim(), lambda));
}
