// Runs of steps that chance alone would seldom put together.
import * as fc from 'fast-check';
import { DEVICE, deviceTrouble, oneIn, step, TAB, trouble } from './choices.ts';

const LOST = { delivery: 'lost' };
const SLOW = { delivery: 'slow' };
const UNSENT = { departure: 'lost' };
const ACCESS_TOKEN_SECONDS = 305;

const wait = (...choices) => step('wait', { seconds: fc.constantFrom(...choices) });
const eitherApp = fc.constantFrom(TAB.site, TAB.shop);
const signIn = (tab) => step('signIn', { device: DEVICE.sharedBrowser, tab });
const visit = (fields) => step('visit', { method: fc.constantFrom('GET', 'POST'), ...fields });
const look = (fields) => step(fc.constantFrom('reload', 'comeIntoView'), fields);
const sometimesTroubled = { trouble: oneIn(3, deviceTrouble(2)), nextTrouble: oneIn(3, deviceTrouble(2)) };

/** The other user logs in, and this tab is not told. */
const loginBehind = (tab) =>
  fc.oneof(
    step('logInByRedirect', { isOtherUser: true }),
    step('logIn', { tab: tab === TAB.site ? TAB.shop : TAB.site, isOtherUser: true }),
  );

const inEitherApp = (scene) => fc.oneof(scene(TAB.site), scene(TAB.shop));

export const replacedClaims = fc.tuple(
  step('refresh', { trouble: trouble(2) }),
  step('admin', { action: 'setClaims', trouble: trouble(4) }),
  wait(4, 5, 5),
  step('showToken'),
);

/** A ban that lasted would leave the rest of the history nothing to do. */
export const shortBan = fc.tuple(
  step('admin', { action: 'disableUser', trouble: trouble(4, { faultOneIn: 2 }) }),
  step('logIn', { trouble: deviceTrouble(2) }),
  step('admin', { action: 'enableUser', trouble: trouble(3) }),
);

export const resetDuringLogin = fc.tuple(
  step('logIn', { device: DEVICE.phone, trouble: { stall: { call: 1, moment: 'after' } } }),
  step('admin', { action: 'setPassword', trouble: trouble(4) }),
  step('settle'),
);

export const thiefOnOwnersHeels = fc.tuple(
  wait(30),
  step('refresh'),
  wait(1, 9.999),
  step('replay', { age: 1, key: 'none', trouble: {} }),
);

/** One party loses a reply, and another is the next to use the jar. */
export const lostReply = fc.oneof(
  ...[
    [step('refresh', { tab: TAB.site, trouble: LOST }), step('refresh', { tab: TAB.shop })],
    [step('refresh', { tab: TAB.shop, trouble: LOST }), step('refresh', { tab: TAB.site })],
    [visit({ trouble: LOST }), step('refresh', { tab: eitherApp })],
  ].map(([loser, next]) =>
    fc.tuple(
      signIn(TAB.site),
      signIn(TAB.shop),
      wait(ACCESS_TOKEN_SECONDS),
      loser,
      wait(10, 60),
      fc.oneof(next, visit()),
    ),
  ),
);

/** Two parties repeat a refresh long after it, and one refreshes again before the other's reply has landed. */
export const lateRepeats = fc.tuple(
  signIn(TAB.site),
  signIn(TAB.shop),
  wait(30),
  step('refresh', { tab: eitherApp, trouble: LOST }),
  wait(30, 60),
  step('refresh', { tab: TAB.shop, trouble: SLOW }),
  step('refresh', { tab: TAB.site }),
  step('refresh'),
  step('settle'),
);

/** A tab is held just before the pause ends, while a refresh that will rotate unheard is on its way. */
export const endOfPause = fc.tuple(
  step('signIn', { device: fc.constantFrom(DEVICE.sharedBrowser, DEVICE.loneBrowser), tab: TAB.site }),
  wait(30),
  step('refresh'),
  wait(29.999),
  step('refresh', { trouble: { departure: 'slow', ...LOST } }),
  step('reload'),
  step('refresh'),
  wait(1),
  step('settle'),
  wait(10),
  step('refresh'),
);

export const changeOfUser = inEitherApp((tab) =>
  fc.tuple(
    signIn(tab),
    step('callApi', { trouble: oneIn(3, deviceTrouble(2)) }),
    loginBehind(tab),
    tab === TAB.site ? step('signIn', { tab }) : look({ tab, ...sometimesTroubled }),
    step('callApi', sometimesTroubled),
    step('callApi'),
  ),
);

export const lateLogout = inEitherApp((tab) =>
  fc.tuple(signIn(tab), step('logOut', { trouble: UNSENT }), loginBehind(tab), wait(30)),
);

/** A held reply brings an access cookie into a jar that another app's logout has just emptied. */
export const replyAfterLogout = fc.tuple(
  signIn(TAB.site),
  step('refresh'),
  signIn(TAB.shop),
  step('refresh', { trouble: SLOW }),
  step('logOut', { tab: TAB.site }),
  step('settle'),
  step('callApi'),
);

export const logoutThenClear = fc.tuple(
  signIn(eitherApp),
  step('logOut', { trouble: UNSENT }),
  step('clearStorage'),
  step('reload', { trouble: UNSENT }),
  visit(),
);

export const stolenJar = fc.tuple(
  signIn(eitherApp),
  step('copyJar'),
  wait(ACCESS_TOKEN_SECONDS),
  fc.oneof(step('refresh'), visit()),
  wait(10, 60),
  step('useCopyOfJar'),
);

/** The shop hears that the cookies have changed, fails to find out whose they are, and then can't ask again. */
export const halfAnsweredCheck = fc.tuple(
  signIn(TAB.shop),
  loginBehind(TAB.shop),
  look({ tab: TAB.shop, nextTrouble: UNSENT }),
  step('callApi', { trouble: UNSENT }),
);

/** A page asks who is signed in, and someone logs in before the answer, which is nobody, has landed. */
export const loginDuringLoad = fc.tuple(
  signIn(eitherApp),
  step('logOut'),
  step('reload', { trouble: SLOW }),
  step('logInByRedirect'),
  step(fc.constantFrom('comeIntoView', 'callApi')),
  step('settle'),
  step('callApi'),
);

/** An app logs out although nobody is signed in, and leaves for its login page without waiting. */
export const needlessLogout = fc.tuple(
  signIn(eitherApp),
  step('logOut'),
  step('logOut', { trouble: { departure: 'slow' } }),
  step('logInByRedirect', { isOtherUser: true }),
  step('reload'),
);

/** One device signs in before the end of every session and one after it, and both go on past its minute. */
export const massEnding = fc.tuple(
  step('refresh', { device: fc.constantFrom(DEVICE.sharedBrowser, DEVICE.loneBrowser) }),
  step('endEverySession', { service: fc.constantFrom('DynamoDB', 'secretsmanager'), trouble: trouble(2) }),
  wait(0, 0.001, 0.001),
  step('logIn', { device: DEVICE.outsidersPhone }),
  wait(29.999, 60, 60),
  step('showToken'),
  step('refresh'),
  step('showToken', { device: fc.constantFrom(DEVICE.sharedBrowser, DEVICE.loneBrowser) }),
  step('refresh'),
);
