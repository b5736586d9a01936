// What users do with the shipped client. Each step starts something and does not wait for it.
import { SITE } from './origins.ts';
import { passwordOf } from './passwords.ts';
import { visit } from './visits.ts';

const backendLogin = (world, user, transport) =>
  `/login?user=${world.users.indexOf(user)}&transport=${transport}`;

/** A user with no password is signed in by the app's backend. */
export function logIn(world, tab, user) {
  const { username } = user;
  const password = username && passwordOf(world, user);
  if (username) return tab.run((client) => tab.wishes.watchLogin(user, client.login({ username, password })));
  tab.run(async (client) => {
    const url = SITE + backendLogin(world, user, tab.app.options.transport);
    const response = await tab.fetch(url, { method: 'POST' });
    if (!response.ok) return;
    const tokens = await response.json();
    await tab.wishes.watchLogin(user, client.adoptSession(tokens));
  });
}

export const logInByRedirect = (world, browser, user) =>
  visit(world, browser, { method: 'GET', path: backendLogin(world, user, 'cookie') });

export const logOut = (_world, tab) => tab.run((client) => tab.wishes.watchLogout(() => client.logout()));

export function logOutEverywhere(_world, tab) {
  const meant = tab.record.session;
  if (!meant) return;
  meant.user.wishesToLogOutEverywhere++;
  tab.run((client) => client.logout({ scope: 'all' }));
}

export function callApi(_world, tab) {
  const { baseUrl } = tab.app.options;
  const url = `${baseUrl === '/' ? '' : baseUrl}/api/orders?shown=${tab.state.userId ?? ''}`;
  tab.run((client) => client.fetch(url, { method: 'POST' }));
}

export function clearStorage(world, tab) {
  const { app, device } = tab;
  if (!app.origin) return;
  // A stated limit: an app that is alone with the jar, on another host, has its retry key only in the storage.
  const losesKey = device !== world.sharedBrowser && app.hasStoredRetryKey;
  if (losesKey && device.jar.session) device.jar.session.mayBeStolen = true;
  app.clearStorage(tab);
  world.note('cleared storage');
}
