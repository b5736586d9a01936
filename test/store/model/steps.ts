import { assert } from 'vitest';
import { askForAddress, forget, inspect, setEmail, tryLogin } from './account-steps.ts';
import { ADMIN_STEPS, inTurn } from './accounts.ts';
import { callApis } from './api-calls.ts';
import { callApi, clearStorage, logIn, logInByRedirect, logOut, logOutEverywhere } from './client-steps.ts';
import { openLink, untilExpiry } from './links.ts';
import { endEverySession } from './mass-endings.ts';
import { hasHadFault } from './network.ts';
import { changePassword } from './passwords.ts';
import { deliver } from './post.ts';
import { copyJar, logOutEverywhereAsThief, replay, useCopyOfJar } from './thieves.ts';
import { visit } from './visits.ts';

/** Lets the clients do all that they can do for now, and checks what they then show. */
async function rest(world) {
  await world.loop.runUntilIdle();
  for (const device of world.devices) for (const tab of device.openTabs) tab.record.checkState();
}

/** The requests that `act` leads to meet the step's troubles, in order. */
async function withTroubles(world, { trouble = {}, nextTrouble = {} }, act) {
  world.troubles = [trouble, nextTrouble];
  await act();
  await rest(world);
  world.troubles = [];
}

async function wait(world, { seconds }) {
  const { loop, network, service } = world;
  const end = Date.now() + Math.round(seconds * 1000);
  for (;;) {
    const next = Math.min(end, loop.nextTimerAt);
    if (!(await network.releaseOneDueBy(next))) {
      service.advance((next - Date.now()) / 1000);
      if (loop.nextTimerAt > end) return;
      loop.fireNextTimer();
    }
    await rest(world);
  }
}

const inTab = (act) => async (world, step) => {
  const tab = world.device.tab(world.tabNumber);
  await rest(world);
  await withTroubles(world, step, () => act(world, tab, step));
};

/** As `inTab`, but the user first logs in if they have to. */
const signedIn = (act) => async (world, step) => {
  const { device } = world;
  const tab = device.tab(world.tabNumber);
  await rest(world);
  const isSignedOut = () => tab.state.status === 'signed-out' && device.isQuiet;
  if (isSignedOut() && device.jar?.session) await withTroubles(world, {}, () => tab.comeIntoView());
  if (isSignedOut()) await withTroubles(world, {}, () => logIn(world, tab, device.user));
  await withTroubles(world, step, () => act(world, tab, step));
};

const inSharedBrowser = (act) => (world, step) => {
  world.device = world.sharedBrowser;
  return withTroubles(world, step, () => act(world, world.device, step));
};

/** A step with the newest session of the device, which needs none of its clients. */
const withSession = (act) => (world, step) => {
  const { device } = world;
  const session = device.jar?.session ?? device.openTabs[0]?.record.session ?? device.user.sessions.at(-1);
  return session && act(world, session, step);
};

/** Two users take turns in the shared browser. */
function nextUser({ device, sharedBrowser, users }, { isOtherUser }) {
  if (isOtherUser && device === sharedBrowser) device.user = users.find((user) => user !== device.user);
  return device.user;
}

async function look(world, step, start) {
  await withTroubles(world, step, start);
  world.device.tab(world.tabNumber).record.checkLook();
}

function reload(world, step) {
  const { device, tabNumber } = world;
  device.closeTab(tabNumber);
  return look(world, step, () => device.tab(tabNumber));
}

async function comeIntoView(world, step) {
  const tab = world.device.tab(world.tabNumber);
  await rest(world);
  await look(world, step, () => tab.comeIntoView());
}

function changeKeys(world, { isEmergency, trouble }) {
  const doomed = isEmergency ? [...world.kids] : [];
  if (isEmergency) world.revocation = { running: (world.revocation?.running ?? 0) + 1 };
  return world.network.send(trouble, {
    service: 'secretsmanager',
    async run() {
      const { error } = await world.service.admin(isEmergency ? 'revokeKeys' : 'rotateKeys');
      assert(!error || hasHadFault(), `A change of keys failed with ${error}.`);
      if (isEmergency) world.revocation = { running: world.revocation.running - 1, at: Date.now() };
      if (error) return;
      world.revokedKids.push(...doomed);
      world.note(isEmergency ? 'revocation of keys' : 'rotation of keys');
    },
  });
}

const changePasswordOf = (world, session, { trouble = {} }) =>
  session?.user.username && inTurn(world, session.user, trouble, () => changePassword(world, session));

const adminOf = (world, user, { action, trouble }) =>
  inTurn(world, user, trouble, () => ADMIN_STEPS[action](world, user));

const STEPS = {
  wait,
  reload,
  comeIntoView,
  changeKeys,
  useCopyOfJar,
  release: (world, step) => withTroubles(world, step, () => world.network.release(step.pick)),
  async settle(world) {
    while (await world.network.releaseNewest(() => true)) await rest(world);
  },
  signIn: signedIn(() => undefined),
  logIn: inTab((world, tab, step) => logIn(world, tab, nextUser(world, step))),
  logInByRedirect: inSharedBrowser((world, browser, step) =>
    logInByRedirect(world, browser, nextUser(world, step)),
  ),
  refresh: signedIn((_world, tab) => tab.run((client) => client.refresh())),
  callApi: inTab(callApi),
  visit: inSharedBrowser(visit),
  clearStorage: inTab(clearStorage),
  logOut: inTab(logOut),
  logOutEverywhere: signedIn(logOutEverywhere),
  changePassword: withSession(changePasswordOf),
  replay: withSession(replay),
  logOutEverywhereAsThief: withSession(logOutEverywhereAsThief),
  copyJar: inSharedBrowser(copyJar),
  showToken: withSession((world, session, { age }) => callApis(world, session, age)),
  admin: (world, step) => adminOf(world, world.device.user, step),
  endEverySession,
  adminOfAccount: (world, step) => adminOf(world, world.account, step),
  changeOwnPassword: (world, step) => changePasswordOf(world, world.account.sessions.at(-1), step),
  tryLogin,
  forget,
  askForAddress,
  setEmail,
  deliver,
  openLink,
  inspect,
  awaitExpiry: (world, step) => wait(world, { seconds: untilExpiry(world, step) }),
};

/** A step that names no device, tab or account stays with that of the step before. */
export async function takeStep(world, step) {
  world.trace.add(JSON.stringify(step));
  world.device = world.devices[step.device] ?? world.device;
  world.tabNumber = step.tab ?? world.tabNumber;
  world.account = world.builtIn[step.account] ?? world.account;
  await STEPS[step.kind](world, step);
  await rest(world);
}
