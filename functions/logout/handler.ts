import { logOutEverywhere } from '../../layers/core/accounts/cut-off.ts';
import { openHandler } from '../../layers/core/adapters/http/handler.ts';
import { readLogoutRequest } from '../../layers/core/adapters/http/logout-request.ts';
import { noContent } from '../../layers/core/adapters/http/reply.ts';
import { LOGOUT_ROUTES } from '../../layers/core/contract/routes/logout.ts';
import { logOut, requireCurrentSession } from '../../layers/core/sessions/logout.ts';

export const handler = openHandler(LOGOUT_ROUTES, {
  'POST /auth/logout': async ({ event, body }) => {
    const { proofs, cookies } = readLogoutRequest(event, body.refresh_token, body.session_id);
    await (body.scope === 'all' ? logOutEverywhere(await requireCurrentSession(proofs)) : logOut(proofs));
    return noContent(cookies);
  },
});
