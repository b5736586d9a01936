import { changePassword } from '../../layers/core/accounts/change-password.ts';
import { endAllSessions } from '../../layers/core/accounts/cut-off.ts';
import { json, noContent } from '../../layers/core/adapters/http/reply.ts';
import { signedInHandler } from '../../layers/core/adapters/http/signed-in-handler.ts';
import { Refusal } from '../../layers/core/contract/errors.ts';
import { ACCOUNT_ROUTES } from '../../layers/core/contract/routes/account.ts';
import { endSession } from '../../layers/core/sessions/end-sessions.ts';
import { listSessions } from '../../layers/core/sessions/list-sessions.ts';
import { isSessionId } from '../../layers/core/sessions/session.ts';
import { getSession } from '../../layers/core/sessions/session-store.ts';
import { sessionFrom } from '../../layers/core/tokens/verify/session-context.ts';

export const handler = signedInHandler(ACCOUNT_ROUTES, {
  'GET /auth/session': async ({ event, session }) =>
    json(200, { user_id: session.userId, session_id: session.sessionId, claims: sessionFrom(event).claims }),

  'GET /auth/sessions': async ({ session: own }) => {
    const sessions = (await listSessions(own.userId)).map((session) => ({
      session_id: session.sessionId,
      current: session.sessionId === own.sessionId,
      created_at: session.createdAt,
      last_refreshed_at: session.lastRefreshedAt,
      expires_at: session.expiresAt,
      device_name: session.deviceName,
      user_agent: session.userAgent,
      ip: session.ip,
    }));
    return json(200, { sessions });
  },

  'DELETE /auth/sessions': async ({ session: { userId, sessionId } }) => {
    await endAllSessions(userId, 'ended_by_user', sessionId);
    return noContent();
  },

  'DELETE /auth/sessions/{id}': async ({ event, session: { userHash } }) => {
    // Addressed within the caller's own partition, so another user's id finds nothing.
    const target = { userHash, sessionId: event.pathParameters?.id ?? '' };
    const isOwn =
      isSessionId(target.sessionId) &&
      ((await endSession(target, 'ended_by_user')) || (await getSession(target)));
    if (!isOwn) throw new Refusal('session_not_found', 'You have no session with this id. List them again.');
    return noContent();
  },

  'POST /auth/password': async ({ caller, body, ip }) => {
    await changePassword(caller, {
      currentPassword: body.current_password,
      newPassword: body.new_password,
      ip,
    });
    return noContent();
  },
});
