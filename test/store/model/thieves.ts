import { COOKIES } from '../../../layers/core/contract/cookie-names.ts';
import { keyCookie, tagOf } from '../../../layers/core/contract/jar.ts';
import { Device } from './device.ts';
import { askBaton } from './onlooker.ts';
import { visit } from './visits.ts';

const THIEFS_KEY = 'the-key-that-the-thief-made';

/** A request that carries the token at this place, and its retry keys, the way its transport does. */
function carrying({ transport, tokens }, place, keys = [], body = {}) {
  const token = tokens[place];
  if (transport === 'bearer') {
    const headers = keys.length > 0 ? { 'idempotency-key': keys.at(-1) } : {};
    return { body: { ...body, refresh_token: token }, headers };
  }
  const cookies = [
    { name: COOKIES.refresh, value: token },
    ...keys.map((key) => keyCookie(tagOf(token), key)),
  ];
  return { body, cookies: cookies.map(({ name, value }) => `${name}=${value}`) };
}

/** A refresh that no client sends. */
export const sendRefresh = (world, session, { place, keys, trouble = {} }) =>
  world.network.send(trouble, {
    run: () => askBaton(world, 'POST /auth/refresh', carrying(session, place, keys)),
  });

const placeAt = ({ tokens }, age) => Math.max(0, tokens.length - 1 - age);

/** This thief has every token that the session ever had, and may have the retry keys too. */
export function replay(world, session, { age, key, trouble }) {
  const place = placeAt(session, age);
  if (!trouble.stall && session.isSurelyInGrace(place)) world.note('thief within the grace');
  else session.mayBeStolen = true;
  if (place === session.tokens.length - 1) world.note('thief with the newest token');
  const keys = { none: [], own: [THIEFS_KEY], stolen: session.keysTriedWith(place) }[key];
  return sendRefresh(world, session, { place, keys, trouble });
}

export function logOutEverywhereAsThief(world, session, { age }) {
  const request = carrying(session, placeAt(session, age), [], { scope: 'all' });
  session.user.wishesToLogOutEverywhere++;
  return world.network.send({}, { run: () => askBaton(world, 'POST /auth/logout', request) });
}

export function copyJar(world, browser) {
  world.thief = new Device(world, { name: 'thief', jar: browser.jar.copy() });
}

/** This thief opens a page as the owner would, so the rendering server refreshes for them. */
export async function useCopyOfJar(world) {
  const session = world.thief?.jar.session;
  if (!session) return;
  const wasLive = session.mustLive;
  session.mayBeStolen = true;
  visit(world, world.thief, { method: 'GET' });
  await world.loop.runUntilIdle();
  if (wasLive && session.endedAt !== undefined) world.note('thief with a copy of the jar caught');
}
