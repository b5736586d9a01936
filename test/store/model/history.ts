import * as fc from 'fast-check';
import * as accountScenes from './account-scenes.ts';
import { DEVICE, deviceTrouble, oneIn, plain, step, trouble, weighted } from './choices.ts';
import * as scenes from './scenes.ts';

const HOUR = 3600;
const DAY = 24 * HOUR;

/** Both sides of each deadline: the grace, the hold, a token's life, a new key's wait and the two expiries. */
const seconds = weighted(
  [5, fc.constantFrom(0.001, 1, 4, 5, 9.999, 10)],
  [4, fc.constantFrom(20, 29.999, 30, 60)],
  [2, fc.constantFrom(299, 305, 3 * HOUR - 30, 3 * HOUR, DAY)],
  [1, fc.constantFrom(29 * DAY, 30 * DAY - 0.001, 30 * DAY)],
);

/** Most steps stay with the device of the step before, since races need several steps on one session. */
const device = oneIn(3, fc.constantFrom(...Object.values(DEVICE)));
const tab = oneIn(2, fc.nat(3));
const adminAction = fc.constantFrom(
  ...['setClaims', 'setClaims', 'disableUser', 'enableUser', 'enableUser', 'setPassword', 'endAllSessions'],
);
const age = fc.constantFrom(1, 1, 1, 0, 2);
const key = fc.constantFrom('none', 'own', 'stolen');
const isOtherUser = fc.boolean();
const refreshTrouble = deviceTrouble(2, { mayLandLater: true });

/** A step in one tab, with trouble for its first two requests. */
const tabStep = (kind, firstTrouble, fields) =>
  step(kind, { device, tab, trouble: firstTrouble, nextTrouble: oneIn(3, refreshTrouble), ...fields });

const anyStep = weighted(
  [32, tabStep('refresh', refreshTrouble)],
  [20, step('wait', { seconds })],
  [12, step('release', { pick: fc.nat(5), trouble: oneIn(3, refreshTrouble) })],
  [10, tabStep('callApi', oneIn(2, refreshTrouble))],
  [4, tabStep('reload', oneIn(2, refreshTrouble))],
  [3, tabStep('comeIntoView', oneIn(2, refreshTrouble))],
  [2, step('clearStorage', { device, tab })],
  [
    5,
    step('visit', {
      method: fc.constantFrom('GET', 'POST'),
      trouble: refreshTrouble,
      nextTrouble: oneIn(3, refreshTrouble),
    }),
  ],
  [4, tabStep('logIn', deviceTrouble(9), { isOtherUser })],
  [2, step('logInByRedirect', { isOtherUser, trouble: oneIn(2, deviceTrouble(4)) })],
  [2, fc.tuple(step('signIn', { device, tab }), step('logOut', { trouble: deviceTrouble(1) }))],
  [1, tabStep('logOut', deviceTrouble(1))],
  [2, tabStep('logOutEverywhere', oneIn(3, refreshTrouble), { nextTrouble: deviceTrouble(4) })],
  [6, step('replay', { device, age, key, trouble: trouble(3, { mayLandLater: true }) })],
  [1, step('logOutEverywhereAsThief', { device, age })],
  [1, step(fc.constantFrom('copyJar', 'useCopyOfJar'))],
  [6, step('showToken', { device, age: fc.constantFrom(0, 0, 1) })],
  [6, step('admin', { device, action: adminAction, trouble: trouble(4, { faultOneIn: 2 }) })],
  [2, step('changePassword', { device, trouble: trouble(12) })],
  [4, step('changeKeys', { isEmergency: fc.constantFrom(false, false, true), trouble: trouble(3) })],
  [2, scenes.replacedClaims],
  [1, scenes.shortBan],
  [1, scenes.resetDuringLogin],
  [1, scenes.thiefOnOwnersHeels],
  [3, scenes.lostReply],
  [1, scenes.lateRepeats],
  [1, scenes.endOfPause],
  [2, scenes.changeOfUser],
  [1, scenes.halfAnsweredCheck],
  [1, scenes.loginDuringLoad],
  [1, scenes.needlessLogout],
  [1, scenes.lateLogout],
  [1, scenes.replyAfterLogout],
  [1, scenes.logoutThenClear],
  [1, scenes.stolenJar],
  [1, fc.oneof(accountScenes.resetBesideLogin, accountScenes.failedReset, accountScenes.changeOfAddress)],
  [1, scenes.massEnding],
);

const historyOf = (steps, maxLength) =>
  plain({
    hasLocks: fc.boolean(),
    /** The rendering server's. */
    revocation: fc.constantFrom('stateless', 'stateless', 'strict'),
    steps: fc.array(steps, { maxLength, size: 'max' }).map((all) => all.flat()),
  });

export const history = historyOf(anyStep, 90);

/** Mostly about passwords, addresses and links, whose races need many steps on one account. */
export const accountHistory = historyOf(weighted([6, accountScenes.accountStep], [1, anyStep]), 16);

/** Histories that go through every scene about accounts, so that a short run does not leave one to chance. */
export async function toursOfAccountScenes(count, seed) {
  const tours = await fc.sample(fc.tuple(...accountScenes.ACCOUNT_SCENES), {
    numRuns: count,
    seed,
    unbiased: true,
  });
  return tours.map((all) => ({ hasLocks: true, revocation: 'stateless', steps: all.flat() }));
}
