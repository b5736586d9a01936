// Steps and scenes about passwords, addresses and links. They stay with the account of the step before.
import * as fc from 'fast-check';
import { oneIn, plain, step, weighted } from './choices.ts';

const MOMENT = fc.constantFrom('before', 'after');

/** Most trouble is aimed at the write of the account, which comes after a varying number of calls. */
const troubleIn = (calls) => {
  const call = weighted([1, fc.constant('account')], [2, fc.integer({ min: 1, max: calls })]);
  return {
    stall: plain({ call, moment: MOMENT }),
    fault: plain({
      call,
      applied: fc.constantFrom('never', 'first'),
      isRetried: oneIn(3, fc.constant(true)),
    }),
  };
};
const stalled = (calls) => plain({ stall: troubleIn(calls).stall });
const failing = (calls) => plain({ fault: troubleIn(calls).fault });
const sometimes = (calls) => weighted([3, fc.constant({})], [1, stalled(calls)], [1, failing(calls)]);
/** The account is written, the reply is lost, and other steps come before the SDK's retry. */
const LATE_RETRY = {
  stall: { call: 'account', moment: 'after' },
  fault: { call: 'account', applied: 'first', isRetried: true },
};
const held = (calls) => weighted([3, stalled(calls)], [1, fc.constant(LATE_RETRY)]);

const account = fc.constantFrom(0, 0, 1);
const address = fc.constantFrom(0, 1, 2, 'own');
const name = fc.constantFrom(undefined, 'own');
const age = fc.constantFrom(0, 0, 1, 2, 3);
const settle = step('settle');
const inspect = step('inspect');
const deliver = step('deliver');
const open = (trouble) => step('openLink', { trouble });
const admin = (action, trouble = {}) => step('adminOfAccount', { action, trouble });
const setEmail = (trouble) => step('setEmail', { address, isVerified: fc.boolean(), trouble });
const scene = (...steps) => fc.tuple(...steps).map((all) => all.flat());

const askForReset = step('forget', { account, address: name });
const askForAddress = step('askForAddress', { account, address });
const ask = fc.oneof(askForReset, askForAddress);
const resetLink = scene(askForReset, deliver);
const anyLink = scene(ask, deliver);
const anyChange = fc.oneof(
  admin('setPassword'),
  scene(step('tryLogin'), step('changeOwnPassword')),
  scene(admin('disableUser'), admin('enableUser')),
  setEmail(),
  scene(step('askForAddress', { address }), deliver, open()),
  scene(step('forget'), deliver, open()),
);

/** A login with the old password stops at any of its calls, or runs while the reset does. */
export const resetBesideLogin = fc.oneof(
  scene(
    resetLink,
    step('tryLogin', { address: name, trouble: stalled(14) }),
    open(sometimes(11)),
    settle,
    inspect,
  ),
  scene(
    resetLink,
    open(stalled(11)),
    step('tryLogin', { address: name }),
    step('tryLogin', { age: 0 }),
    settle,
    inspect,
  ),
);

export const failedReset = scene(resetLink, step('tryLogin'), open(failing(11)), inspect, open(), inspect);

export const changeOfAddress = scene(
  askForAddress,
  deliver,
  open(sometimes(7)),
  step('tryLogin', { address }),
  open(),
);

/** Both open one link, and the winner signs in before the loser goes on. */
const linkOpenedTwice = scene(anyLink, open(held(6)), open(), step('tryLogin', { age: 0 }), settle, inspect);

const changeBesideLink = scene(
  anyLink,
  open(held(6)),
  step('tryLogin', { age: 0 }),
  anyChange,
  settle,
  inspect,
);

const linkAfterChange = scene(anyLink, anyChange, step('openLink', { age: fc.constantFrom(0, 1) }));

const jobAfterChange = scene(ask, anyChange, step('deliver', { age: fc.constantFrom(0, 1) }), open());

const endOfLifetime = scene(anyLink, step('awaitExpiry', { isPast: fc.boolean() }), open());

/** Both accounts hold a link for one address, or an admin gives it to one while a link is being opened. */
const contestedAddress = fc.constantFrom(0, 1, 2).chain((address) =>
  scene(
    step('askForAddress', { account, address }),
    deliver,
    open(sometimes(5)),
    oneIn(3, anyChange).map((steps) => steps ?? []),
    fc.oneof(
      scene(step('askForAddress', { account, address }), deliver, open(sometimes(5))),
      step('setEmail', { account, address, isVerified: fc.boolean(), trouble: sometimes(4) }),
    ),
    step('release', { pick: 0 }),
    settle,
    step('tryLogin', { address }),
  ),
);

const BEFORE_WRITE = { stall: { call: 'account', moment: 'before' } };

/** An admin sets the address that a link is for, and each has read the account before the other writes it. */
const adminBesideLink = fc.constantFrom(0, 1, 2).chain((address) =>
  scene(
    step('setEmail', { account, address, isVerified: false }),
    deliver,
    open(BEFORE_WRITE),
    oneIn(2, anyChange).map((steps) => steps ?? []),
    step('setEmail', { address, isVerified: fc.boolean(), trouble: BEFORE_WRITE }),
    step('release', { pick: fc.nat(1) }),
    settle,
    open(),
    step('tryLogin', { address }),
  ),
);

export const accountStep = weighted(
  [3, resetBesideLogin],
  [3, failedReset],
  [2, changeOfAddress],
  [2, linkOpenedTwice],
  [3, changeBesideLink],
  [2, linkAfterChange],
  [2, jobAfterChange],
  [2, endOfLifetime],
  [3, contestedAddress],
  [2, adminBesideLink],
  [1, step('forget', { account, address: fc.oneof(name, address), trouble: sometimes(4) })],
  [1, step('askForAddress', { account, address, trouble: sometimes(16) })],
  [2, step('deliver', { age, trouble: sometimes(8) })],
  [3, step('openLink', { age, trouble: sometimes(11) })],
  [2, setEmail(sometimes(5))],
  [
    2,
    step('tryLogin', {
      account,
      address: fc.oneof(name, address),
      age: oneIn(2, age),
      trouble: sometimes(14),
    }),
  ],
  [1, admin(fc.constantFrom('setPassword', 'disableUser', 'enableUser', 'enableUser'), sometimes(6))],
  [2, step('release', { pick: fc.nat(3) })],
  [2, step('wait', { seconds: fc.constantFrom(0.001, 1, 60, 300, 1800) })],
);
