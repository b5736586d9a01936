import { assert } from 'vitest';
import { PASSWORD } from '../../support/password.ts';
import { recordOf } from './account-record.ts';
import { userRecord } from './accounts.ts';
import { callApis } from './api-calls.ts';
import { App } from './app.ts';
import { Device } from './device.ts';
import { EventLoop } from './event-loop.ts';
import { Jar } from './jar.ts';
import { Network } from './network.ts';
import { BATON, SHOP, SITE } from './origins.ts';
import { createRenderingServer } from './servers.ts';
import { takeStep } from './steps.ts';
import { replay, sendRefresh } from './thieves.ts';
import { Trace } from './trace.ts';

/** In the order of `DEVICE`, and the shared browser's tabs in that of `TAB`. */
function createDevices(world, hasLocks) {
  const [builtIn, outside] = world.users;
  const web = { hasLocks, transport: 'cookie' };
  const site = new App({ ...web, name: 'the site', origin: SITE, baseUrl: '/' });
  const shop = new App({ ...web, name: 'the shop', origin: SHOP, baseUrl: SITE });
  const lone = new App({ hasLocks, transport: 'hybrid', name: 'the lone app', origin: SHOP, baseUrl: BATON });
  const phoneApp = () => new App({ transport: 'bearer', name: 'a phone', baseUrl: BATON });
  return [
    { name: 'the shared browser', user: outside, jar: new Jar(world, SITE), apps: [site, shop, site, shop] },
    { user: outside, apps: [phoneApp()] },
    { user: builtIn, jar: new Jar(world, BATON), apps: [lone, lone] },
    { user: builtIn, apps: [phoneApp()] },
  ].map((device) => new Device(world, device));
}

/** The first has a verified address. The second has no device, and a username that is an unverified address. */
async function createAccounts(service) {
  const owner = await service.newUser();
  const addresses = ['a', 'b', 'c'].map((letter) => `${letter}@${owner.username}.example.com`);
  await service.admin('setEmail', { userId: owner.userId, email: addresses[1], verified: true });
  const { user: rival } = await service.admin('createUser', { username: addresses[0], password: PASSWORD });
  return {
    addresses,
    builtIn: [owner, rival].map((user, who) => userRecord({ ...user, who })),
    accounts: recordOf([
      { username: owner.username, password: PASSWORD, address: addresses[1], isVerified: true },
      { username: rival.username, password: PASSWORD, address: addresses[0], isVerified: false },
    ]),
  };
}

async function createWorld({ hasLocks, revocation }, { service, limits, note }) {
  const accounts = await createAccounts(service);
  const [builtIn] = accounts.builtIn;
  const world = {
    ...accounts,
    account: builtIn,
    service,
    limits,
    note,
    network: new Network(note),
    loop: new EventLoop(),
    renderingServer: createRenderingServer(revocation),
    users: [builtIn, userRecord({ userId: `outside:${builtIn.username}` })],
    sessions: [],
    /** For the next requests that devices send. */
    troubles: [],
    /** How often each form has run. */
    postedForms: [],
    kids: new Set(),
    revokedKids: [],
    tabNumber: 0,
    massEndings: [],
    jobs: [],
    mailings: [],
    links: [],
    grantCount: 0,
  };
  world.trace = new Trace(world);
  world.devices = createDevices(world, hasLocks);
  world.device = world.sharedBrowser = world.devices[0];
  return world;
}

/** With the keys that were tried, since a request that got 503 may have spent the token. */
function refreshNewest(world, session) {
  const place = session.tokens.length - 1;
  return sendRefresh(world, session, { place, keys: session.keysTriedWith(place) });
}

/** Once all is calm, owners must get on, and whatever was ended, spent or revoked must stay so. */
async function closeBooks(world) {
  const wait = (seconds) => takeStep(world, { kind: 'wait', seconds });
  await takeStep(world, { kind: 'settle' });
  await wait(5);
  for (const session of world.sessions) await callApis(world, session);

  await wait(60);
  for (const [number, device] of world.devices.entries()) {
    for (const tab of device.openTabs)
      await takeStep(world, { kind: 'comeIntoView', device: number, tab: tab.number });
    device.openTabs[0]?.run((client) => client.refresh());
    await wait(0);
  }
  for (const session of world.sessions) await refreshNewest(world, session);

  await wait(60);
  for (const session of world.sessions.filter(({ endedAt }) => endedAt === undefined)) {
    // Its own key is no excuse for a token older than the parent.
    const theft = session.tokens.length > 3 ? { age: 2, key: 'stolen' } : { age: 1, key: 'own' };
    await replay(world, session, { ...theft, trouble: {} });
    await refreshNewest(world, session);
  }
  const published = (await world.service.jwks()).map(({ kid }) => kid);
  assert(!world.revokedKids.some((kid) => published.includes(kid)), 'A revoked key is published.');
}

/** Every owner must be able to log in, and every address must lead where it should. */
async function closeAccounts(world) {
  const take = async (...steps) => {
    for (const step of steps) await takeStep(world, step);
  };
  await take({ kind: 'settle' });
  for (const account of world.builtIn.keys()) {
    await take({ kind: 'adminOfAccount', account, action: 'enableUser', trouble: {} }, { kind: 'inspect' });
    for (const address of world.addresses.keys()) await take({ kind: 'tryLogin', address });
  }
}

/** Plays a history on new users and their four devices. `note` hears of each kind of event reached. */
export async function play({ steps, ...setUp }, stage) {
  // One key, and no cache that is still fresh: a history must not depend on those before it.
  await stage.service.admin('revokeKeys');
  stage.service.advance(7200);
  const world = await createWorld(setUp, stage);
  try {
    for (const step of steps) await takeStep(world, step);
    if (world.jobs.length + world.grantCount > 0) await closeAccounts(world);
    await closeBooks(world);
  } catch (error) {
    error.message += `\n${JSON.stringify(setUp)}\n${world.trace}`;
    throw error;
  } finally {
    await world.network.abandon();
  }
}
