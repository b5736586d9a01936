import { type Api, createApi, type Send, type Target } from './api.ts';
import { SessionError } from './error.ts';
import { mayBeRefusal } from './refusal.ts';
import { errorOf, expectNoContent, type Reply } from './reply.ts';
import type { Store } from './store.ts';
import type { CurrentAccount, CurrentSession, DeviceSession, SessionClient } from './types.ts';

export const signedOut = (): SessionError => new SessionError('signed_out', 'Nobody is signed in.');

/** The routes that take an access token. A refusal that has left nobody signed in rejects with `signed_out`. */
export function createAccountApi(target: Target, authorizedFetch: Send, isSignedIn: () => boolean): Api {
  function requireSession(): void {
    if (!isSignedIn()) throw signedOut();
  }

  return createApi(target, async (input, init, onWait) => {
    const response = await authorizedFetch(input, init, onWait).catch((error) => {
      // CORS may have hidden the refusal.
      if (!(error instanceof SessionError)) requireSession();
      throw error;
    });
    if (mayBeRefusal(response)) requireSession();
    return response;
  });
}

type AccountCalls = Pick<
  SessionClient,
  | 'getSession'
  | 'getAccount'
  | 'updateAccount'
  | 'listSessions'
  | 'endSession'
  | 'endOtherSessions'
  | 'changePassword'
>;

interface Parts {
  readonly store: Store;
  readonly accountApi: Api;
  readonly logout: SessionClient['logout'];
}

function accountIn(reply: Reply<CurrentAccount>): CurrentAccount {
  if (!reply.body.user_id) throw errorOf(reply);
  return reply.body as CurrentAccount;
}

/** The session client's own calls to those routes. */
export function createAccountCalls({ store, accountApi: api, logout }: Parts): AccountCalls {
  return {
    async getSession() {
      const reply = await api.get<CurrentSession>('session');
      if (!reply.body.claims) throw errorOf(reply);
      return reply.body as CurrentSession;
    },
    getAccount: () => api.get<CurrentAccount>('account').then(accountIn),
    updateAccount: ({ name, locale }) =>
      api.patch<CurrentAccount>('account', { name, locale }).then(accountIn),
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
