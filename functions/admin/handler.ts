import { runAdminAction } from '../../layers/core/adapters/admin/actions.ts';
import { guardedHandler } from '../../layers/core/adapters/lambda/guarded-handler.ts';
import { describeError, Refusal } from '../../layers/core/contract/errors.ts';
import { auditFailure } from '../../layers/core/platform/audit/audit.ts';

export const handler = guardedHandler(runAdminAction, (error) => {
  if (error instanceof Refusal) return { error: error.code, error_description: error.message };
  auditFailure(error);
  return {
    error: 'temporarily_unavailable',
    error_description: `The action may be partly done, so repeat it. ${describeError(error)}`,
  };
});
