import { createAccountApi } from './account-api.ts';
import type { Send } from './api.ts';
import { errorOf, expectNoContent } from './reply.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import type { CurrentSession, DeviceSession, SessionClient } from './types.ts';

type AccountCalls = Pick<
  SessionClient,
  'getSession' | 'listSessions' | 'endSession' | 'endOtherSessions' | 'changePassword'
>;

interface Parts {
  readonly store: Store;
  readonly authorizedFetch: Send;
  readonly logout: SessionClient['logout'];
}

/** The routes that take an access token. */
export function createAccountCalls(settings: Settings, parts: Parts): AccountCalls {
  const { store, authorizedFetch, logout } = parts;

  const api = createAccountApi(settings, authorizedFetch, () => store.current().session);

  return {
    async getSession() {
      const reply = await api.get<CurrentSession>('session');
      if (!reply.body.claims) throw errorOf(reply);
      return reply.body as CurrentSession;
    },
    async listSessions() {
      const reply = await api.get<{ sessions: DeviceSession[] }>('sessions');
      if (!reply.body.sessions) throw errorOf(reply);
      return reply.body.sessions;
    },
    async endSession(sessionId) {
      // An empty id or a dot would address the list itself, and so end every other session.
      if (!/^\w+$/.test(sessionId)) throw new TypeError('endSession takes a session_id.');
      expectNoContent(await api.delete(`sessions/${sessionId}`));
      if (sessionId === store.current().session?.sessionId) await logout();
    },
    endOtherSessions: () => api.delete('sessions').then(expectNoContent),
    changePassword({ currentPassword, newPassword }) {
      const body = { current_password: currentPassword, new_password: newPassword };
      return api.post('password', body).then(expectNoContent);
    },
  };
}
