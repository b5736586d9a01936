import { startBaton } from '../support/baton.ts';
import { TRANSPORTS } from './client-device.ts';

/**
 * Each way in which a refusal may reach a page on another origin. `shows` is what `fetch` then gives, and only a
 * 401 or a 403 proves that no handler ran.
 */
export const READINGS = [
  { name: 'a 401', unauthorized: 401, cors: true, shows: 401 },
  { name: 'a hidden 401', unauthorized: 401, cors: false, shows: 'TypeError' },
  { name: 'a 500', unauthorized: 500, cors: true, shows: 500 },
  { name: 'a hidden 500', unauthorized: 500, cors: false, shows: 'TypeError' },
  { name: 'a 403', denies: true, unauthorized: 500, cors: true, shows: 403 },
  { name: 'a hidden 403', denies: true, unauthorized: 500, cors: false, shows: 'TypeError' },
].map((reading) => ({ ...reading, isClear: reading.shows === 401 || reading.shows === 403 }));

/** Two services, of which one has `refusalStatus: 403`. `play(reading)` sets up the one that fits, and gives it. */
export async function startGateways(settings = {}) {
  const plain = await startBaton({ transports: TRANSPORTS, ...settings });
  const denying = await startBaton({ transports: TRANSPORTS, ...settings, refusalStatus: 403 });
  return {
    async play({ denies = false, unauthorized, cors }) {
      const baton = denies ? denying : plain;
      await baton.gateway({ unauthorized, cors_on_refusals: cors });
      return baton;
    },
    stop: () => Promise.all([plain.stop(), denying.stop()]),
  };
}

export const callWith = async (baton, path, token) =>
  (await fetch(baton.url + path, { headers: { authorization: `Bearer ${token}` } })).status;

/** Past every cache of keys but an authorizer's own, and past its cooldown. */
export const CALM = 31;

/** Revokes the keys, and has the authorizer of `path` learn of it while the refresh function still holds the old. */
export async function revokeKeysAt(baton, path) {
  await baton.admin('revokeKeys');
  await baton.advance(6);
  const { access_token } = await baton.admin('startSession', { userId: 'early-bird' });
  if ((await callWith(baton, path, access_token)) !== 200) throw new Error('The new key was not learnt.');
}

/** What makes the `strict` authorizer refuse an honest client's token. `refresh` has the client refresh. */
export const CAUSES = {
  expiry: (baton) => baton.advance(310),
  'changed claims': (baton, { userId }) => baton.admin('setClaims', { userId, claims: { n: Math.random() } }),
  async 'revoked keys'(baton, _user, refresh) {
    await baton.advance(CALM);
    await refresh();
    await revokeKeysAt(baton, '/api/strict/me');
  },
};

/** A token that names a key which nobody has. */
export const FORGED = `${Buffer.from('{"alg":"RS256","kid":"made-up"}').toString('base64url')}.e30.c2ln`;

export const handlerRuns = (baton) => baton.invocations()['sample-api'];
