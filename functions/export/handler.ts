import { exportUsers } from '../../layers/core/accounts/moving/export-users.ts';
import { adminFailure } from '../../layers/core/adapters/admin/failure.ts';
import { guardedHandler } from '../../layers/core/adapters/lambda/guarded-handler.ts';

/** A function of its own, so that the right to call it can be granted apart from the admin actions. */
export const handler = guardedHandler(exportUsers, adminFailure);
