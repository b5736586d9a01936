import { type Account, emailOf } from '../../layers/core/accounts/account.ts';
import { changePassword } from '../../layers/core/accounts/change-password.ts';
import { endAllSessions } from '../../layers/core/accounts/cut-off.ts';
import { deleteOwnAccount } from '../../layers/core/accounts/delete-user.ts';
import { hasLostAccount, type SignedInUser } from '../../layers/core/accounts/own-account.ts';
import { updateOwnProfile } from '../../layers/core/accounts/profile.ts';
import { sessionEnded } from '../../layers/core/accounts/session-account.ts';
import { json, noContent, type Reply } from '../../layers/core/adapters/http/reply.ts';
import { signedInHandler } from '../../layers/core/adapters/http/signed-in-handler.ts';
import { Refusal } from '../../layers/core/contract/errors.ts';
import { ACCOUNT_ROUTES } from '../../layers/core/contract/routes/account.ts';
import { endSession } from '../../layers/core/sessions/end-sessions.ts';
import { listSessions } from '../../layers/core/sessions/list-sessions.ts';
import { isSessionId } from '../../layers/core/sessions/session.ts';
import { getSession } from '../../layers/core/sessions/session-store.ts';
import { sessionFrom } from '../../layers/core/tokens/verify/session-context.ts';

function accountReply({ session }: SignedInUser, account: Account | undefined): Reply {
  if (hasLostAccount({ session, account })) throw sessionEnded();
  return json(200, {
    user_id: session.userId,
    username: account?.username ?? null,
    email: (account && emailOf(account)) ?? null,
    email_verified: account?.emailVerified ?? false,
    name: account?.name ?? null,
    picture: account?.picture ?? null,
    locale: account?.locale ?? null,
  });
}

export const handler = signedInHandler(ACCOUNT_ROUTES, {
  'GET /auth/session': async ({ event, session }) =>
    json(200, { user_id: session.userId, session_id: session.sessionId, claims: sessionFrom(event).claims }),

  'GET /auth/account': async ({ caller }) => accountReply(caller, caller.account),

  'PATCH /auth/account': async ({ caller, body }) =>
    accountReply(caller, await updateOwnProfile(caller, body)),

  'DELETE /auth/account': async ({ caller }) => {
    await deleteOwnAccount(caller);
    return noContent();
  },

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
