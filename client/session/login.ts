import type { Accepted, AccessToken } from './access-token.ts';
import type { Api } from './api.ts';
import { SessionError } from './error.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import type { Refresher } from './refresh.ts';
import { errorOf } from './reply.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { hasPendingLogouts } from './stored-item.ts';
import type { Turns } from './turns.ts';
import type { Credentials, SessionClient, SessionTokens } from './types.ts';

type LoginCalls = Pick<SessionClient, 'login' | 'signup' | 'adoptSession'>;

interface Parts {
  readonly api: Api;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly turns: Turns;
  readonly refresher: Refresher;
  readonly pendingLogouts: PendingLogouts;
}

/** The ways in which a new session becomes this client's own. */
export function createLoginCalls({ transport, usesRefreshCookie }: Settings, parts: Parts): LoginCalls {
  const { api, store, accessToken, turns, refresher, pendingLogouts } = parts;

  async function adoptTokensInTurn({ item: started }: Accepted): Promise<void> {
    await store.update((item) => {
      // Adopted twice: the stored refresh token may be the newer one by now.
      if (item.session?.sessionId === started.session?.sessionId) return item;
      // The server ends a session whose cookies are replaced, but it can't know of a replaced token.
      return { ...started, logouts: pendingLogouts.includingSessionOf(item) };
    });
    pendingLogouts.deliverInBackground();
  }

  /**
   * Script can't see the cookies, so only the server can say whether the browser kept them. Where it takes a
   * refresh to find out, that refresh saves what it learns.
   */
  async function checkCookiesInTurn(leaseId: string): Promise<'login-stands' | 'settled-by-refresh'> {
    try {
      if (transport === 'cookie' && (await api.get('session')).status !== 401) return 'login-stands';
      // `hybrid` holds a fresh token, which must be named to be replaced. `cookie` has stored no lease yet.
      await refresher.refreshInTurn(leaseId);
      return 'settled-by-refresh';
    } catch {
      // An outage proves nothing.
      return 'login-stands';
    }
  }

  async function adoptCookiesInTurn({ item: started, leaseId }: Accepted): Promise<void> {
    // The old cookies are gone, so a logout or a retry key meant for them would now hit the new session.
    await store.update(({ session, reason }) => ({ session, reason }));
    if ((await checkCookiesInTurn(leaseId)) === 'login-stands') {
      // A refresh that got no reply may still have rotated the token, so its key stays.
      await store.update(({ retryKey }) => ({ ...started, retryKey }));
      return;
    }
    const settled = store.current();
    // A pending logout means that the user signed out meanwhile, which says nothing about the cookies.
    if (settled.session || hasPendingLogouts(settled)) return;
    await store.update(() => ({ reason: 'cookies_blocked' }));
    throw new SessionError(
      'cookies_blocked',
      'The cookies were blocked. Put baseUrl on the same site as the page.',
    );
  }

  const adoptInTurn = usesRefreshCookie ? adoptCookiesInTurn : adoptTokensInTurn;

  function signIn(route: 'login' | 'signup', { username, password, deviceName }: Credentials): Promise<void> {
    return turns.take(async () => {
      // If the reply sets cookies and is then lost, the next call must ask whose they are. This also finds a
      // broken storage before there is a session to lose.
      await store.update((item) => ({ ...item, lease: undefined }));
      const askedAt = Date.now();
      const body = { username, password, transport, device_name: deviceName };
      const reply = await api.post<SessionTokens>(route, body);
      const accepted = accessToken.accept(reply.body, askedAt);
      if (!accepted) throw errorOf(reply);
      await adoptInTurn(accepted);
    });
  }

  return {
    login: (credentials) => signIn('login', credentials),
    signup: (credentials) => signIn('signup', credentials),
    adoptSession: (tokens) =>
      turns.take(async () => {
        const accepted = accessToken.accept(tokens, Date.now());
        if (!accepted) throw new TypeError(`These are not the tokens of a ${transport} session.`);
        await adoptInTurn(accepted);
      }),
  };
}
