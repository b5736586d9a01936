import { createAccessToken } from './access-token.ts';
import { createAccountApi, createAccountCalls } from './account.ts';
import { createApi } from './api.ts';
import { createCookieCheck } from './cookie-check.ts';
import { createDeletion } from './deletion.ts';
import { createAuthorizedFetch } from './fetch.ts';
import type { Internals } from './internals.ts';
import { createJar } from './jar.ts';
import { createLogins } from './login.ts';
import { createLogout } from './logout.ts';
import type { SessionClientOptions } from './options.ts';
import { createPendingLogouts } from './pending-logouts.ts';
import { createReadiness } from './readiness.ts';
import { createRecovery } from './recovery.ts';
import { createRefresher } from './refresh.ts';
import { settingsFrom } from './settings.ts';
import { createStateFeed } from './state.ts';
import { createStore } from './store.ts';
import { createTurns } from './turns.ts';
import type { SessionClient } from './types.ts';

/**
 * Makes a client for one user's session. Make one for the whole app. Outside a browser it does nothing until
 * it is used, so a module that a server renders may hold one.
 *
 * @example
 * const auth = createSessionClient({ baseUrl: 'https://auth.example.com' });
 * await auth.login({ username, password });
 * const reply = await auth.fetch('https://auth.example.com/api/me');
 */
export function createSessionClient(options: SessionClientOptions): SessionClient {
  const settings = settingsFrom(options);
  const api = createApi(settings, settings.fetch);

  // Each of these keeps its variables to itself, and is given only parts that were made before it.
  const state = createStateFeed();
  const jar = createJar(settings);
  const store = createStore(settings, state, jar);
  const accessToken = createAccessToken(settings, store);
  const turns = createTurns(settings);
  const pendingLogouts = createPendingLogouts(settings, { api, store, turns });
  const basics = { api, jar, store, accessToken, turns, pendingLogouts };
  const refresher = createRefresher(settings, basics);
  const cookieCheck = createCookieCheck(settings, { ...basics, refresher });
  const readiness = createReadiness(settings, { ...basics, state, refresher, cookieCheck });

  const beginRecovery = createRecovery({ ...basics, refresher, cookieCheck });
  const authorizedFetch = createAuthorizedFetch(settings, { ...basics, readiness, beginRecovery });
  const accountApi = createAccountApi(settings, authorizedFetch, () => Boolean(store.current().session));
  const logins = createLogins(settings, { ...basics, refresher });
  const logout = createLogout(settings, { ...basics, refresher, cookieCheck, logins });

  const { isBrowser, page } = settings;
  if (isBrowser) {
    store.followOtherTabs();
    globalThis.addEventListener?.('online', readiness.restore);
    page?.addEventListener?.('visibilitychange', () => {
      if (page.visibilityState === 'visible') readiness.lookAgain();
    });
    readiness.restore();
  }

  const accountCalls = createAccountCalls({ store, accountApi, logout });
  const { getSession } = accountCalls;
  const client: SessionClient & Internals = {
    ...accountCalls,
    deleteAccount: createDeletion({ ...basics, accountApi, getSession, readiness, refresher }),
    ...logins.calls,
    fetch: (input, init) => authorizedFetch(input, init),
    logout,
    getAccessToken: () => readiness.ensureAccess().then(accessToken.value),
    refresh: refresher.refreshNow,
    _transport: settings.transport,
    _refresh: () => refresher.refreshIf(() => Boolean(store.current().session)),
    restore: readiness.restore,
    getState: state.current,
    subscribe(listener) {
      readiness.restoreOnce();
      return state.subscribe(listener);
    },
  };
  return client;
}
