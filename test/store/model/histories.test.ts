import { afterAll, beforeEach, expect, test } from 'vitest';
import { withEmail } from '../../support/mail.ts';
import { useService } from '../../support/service-fixture.ts';
import { interceptTimers } from './event-loop.ts';
import { accountHistory, history, toursOfAccountScenes } from './history.ts';
import { interceptSdk } from './network.ts';
import { SHOP } from './origins.ts';
import { playSeeded, SEED, sizeOfRun } from './seeded-run.ts';
import { interceptFetch } from './servers.ts';
import { play } from './world.ts';

const { count: HISTORIES, isFull, timeout } = sizeOfRun(44);
const TOURS = 6;
const DAY = 86_400;
// The short absolute limit lets a history reach it.
const SETTINGS = { idleSeconds: 30 * DAY, absoluteSeconds: 45 * DAY, allowedOrigins: [SHOP], ...withEmail() };

/** A check that no history reaches proves nothing. */
const EVENTS = [
  ...['bearer', 'cookie', 'hybrid'].map((transport) => `rotation by ${transport}`),
  ...['held cookie', 'repeat in grace', 'repeat by key', 'refresh beside one with the older cookie'],
  ...['key set by Baton', 'key set by a redirect', 'page after expiry', 'form after expiry', 'stopped visit'],
  ...['overlapping refreshes', 'stalled request', 'slow request', 'lost request', 'lost reply'],
  ...['reply out of order', 'reply lost on its way to the rendering server', 'retry by the SDK'],
  ...['never', 'first', 'later'].map((when) => `failed write, applied ${when}`),
  ...['thief within the grace', 'thief with the newest token', 'thief with a copy of the jar caught'],
  ...['the site', 'the shop', 'the lone app', 'a phone'].map((app) => `call by ${app}`),
  ...['login over another user', 'change of user in the site', 'change of user in the shop'],
  ...['call refused since the user changed', 'cleared storage', 'page after an undelivered logout'],
  ...['logout that spares the next session', 'logout in a tab that shows nobody'],
  ...['logout', 'logout everywhere', 'end of all sessions', 'ban', 'lifted ban'],
  ...[
    'change of password',
    'password set by an admin',
    'reset of password',
    'interrupted sweep',
    'login racing a sweep',
  ],
  ...['end of every session', 'admission after the end of every session'],
  ...['rotation of keys', 'scheduled key signs', 'revocation of keys'],
  ...['stateless', 'recent', 'strict'].map((mode) => `admission under ${mode}`),
  ...[
    ...['a parent past the grace', 'a token older than the parent', 'a banned user', 'an expired token'],
    ...['a token of an ended session', 'a token of an expired session'],
    'a token from before the end of every session',
    ...['recent', 'strict'].map((mode) => `a mass-ended session under ${mode}`),
    ...['recent', 'strict'].flatMap((mode) => [`an ended session under ${mode}`, `old claims under ${mode}`]),
  ].map((what) => `refusal of ${what}`),
];

const ACCOUNT_EVENTS = [
  ...['reset', 'verify'].flatMap((action) => [
    `use of a link to ${action}`,
    `failed use of a link to ${action}`,
  ]),
  ...['use of a link in its last millisecond', 'link racing another change'],
  ...['job delivered twice', 'late job for a dead link'],
  ...['login by address', 'login racing a sweep', 'login during the reset that allows it'],
  ...[
    'a used link',
    'a link from before a change',
    'an expired link',
    'an old password',
    'a login in flight',
    "another's address",
  ].map((what) => `refusal of ${what}`),
];

const service = useService(SETTINGS);
beforeEach(interceptSdk);
afterAll(interceptTimers());
afterAll(interceptFetch());

/** Gives how often each kind of event came about. */
async function playHistories({ count, graceSeconds, histories = history, examples = [] }) {
  await service.deploy({ graceSeconds });
  const limits = {
    graceMs: graceSeconds * 1000,
    idleMs: SETTINGS.idleSeconds * 1000,
    absoluteMs: SETTINGS.absoluteSeconds * 1000,
  };
  const run = { service, histories, count, seed: SEED + graceSeconds, examples };
  return playSeeded(run, (generated, note) => play(generated, { service, limits, note }));
}

const withNoGrace = Math.ceil(HISTORIES / 8);
const aboutAccounts = Math.ceil(HISTORIES / 4);

test('no honest client is signed out or taken for another, no session forks or returns, and every late replay ends one', {
  timeout,
}, async ({ annotate }) => {
  const reached = await playHistories({ count: HISTORIES - withNoGrace - aboutAccounts, graceSeconds: 10 });
  await annotate(JSON.stringify(reached));
  if (isFull) expect(EVENTS.filter((event) => !reached[event])).toEqual([]);
});

test('the same holds with no grace', { timeout }, async ({ annotate }) => {
  const reached = await playHistories({ count: withNoGrace, graceSeconds: 0 });
  await annotate(JSON.stringify(reached));
  if (isFull) expect(Object.keys(reached)).toContain('repeat by key');
});

test('a link works once and while nothing has changed, a reset leaves no old way in, and an address has one owner', {
  timeout,
}, async ({ annotate }) => {
  const examples = await toursOfAccountScenes(TOURS, SEED);
  const reached = await playHistories({
    count: aboutAccounts,
    graceSeconds: 10,
    histories: accountHistory,
    examples,
  });
  await annotate(JSON.stringify(reached));
  if (isFull) expect(ACCOUNT_EVENTS.filter((event) => !reached[event])).toEqual([]);
});
