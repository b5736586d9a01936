import { runAdminAction } from '../../layers/core/adapters/admin/dispatch.ts';
import { adminFailure } from '../../layers/core/adapters/admin/failure.ts';
import { guardedHandler } from '../../layers/core/adapters/lambda/guarded-handler.ts';

export const handler = guardedHandler(runAdminAction, adminFailure);
