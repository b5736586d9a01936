import { createAccessToken } from './access-token.ts';
import { createAccountCalls } from './account.ts';
import { createApi } from './api.ts';
import { createAuthorizedFetch } from './fetch.ts';
import { createLoginCalls } from './login.ts';
import { createLogout } from './logout.ts';
import type { SessionClientOptions } from './options.ts';
import { createPendingLogouts } from './pending-logouts.ts';
import { createReadiness } from './readiness.ts';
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
  const store = createStore(settings, state);
  const accessToken = createAccessToken(settings, store);
  const turns = createTurns(settings.name);
  const refresher = createRefresher(settings, { api, store, accessToken, turns });
  const pendingLogouts = createPendingLogouts(settings, { api, store, turns });
  const readiness = createReadiness(settings, { state, store, accessToken, refresher, pendingLogouts });

  const authorizedFetch = createAuthorizedFetch(settings, { store, accessToken, refresher, readiness });
  const logout = createLogout({ api, store, accessToken, turns, refresher, pendingLogouts });

  const isBrowser = Boolean(globalThis.location);
  if (isBrowser) {
    store.followOtherTabs();
    globalThis.addEventListener?.('online', readiness.restore);
    readiness.restore();
  }

  return {
    ...createAccountCalls(settings, { store, authorizedFetch, logout }),
    ...createLoginCalls(settings, { api, store, accessToken, turns, refresher, pendingLogouts }),
    fetch: authorizedFetch,
    logout,
    getAccessToken: () => readiness.ensureAccess().then(accessToken.value),
    refresh: () => store.read().then(() => refresher.refresh(accessToken.leaseId())),
    restore: readiness.restore,
    getState: state.current,
    subscribe(listener) {
      readiness.restoreOnce();
      return state.subscribe(listener);
    },
  };
}
