// The arbitraries from which steps and scenes are made.
import * as fc from 'fast-check';

export const DEVICE = { sharedBrowser: 0, outsidersPhone: 1, loneBrowser: 2, phone: 3 };
export const TAB = { site: 0, shop: 1, secondSite: 2, secondShop: 3 };

export const weighted = (...choices) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
export const oneIn = (n, arbitrary) => weighted([n - 1, fc.constant(undefined)], [1, arbitrary]);

/** A field that is not an arbitrary is a constant. */
export function plain(fields) {
  const entries = Object.entries(fields).map(([name, value]) => [
    name,
    value instanceof fc.Arbitrary ? value : fc.constant(value),
  ]);
  return fc.record(Object.fromEntries(entries), { noNullPrototype: true });
}

export const step = (kind, fields) => plain({ kind, ...fields });

function troubleWithCalls(calls, { faultOneIn = 4, mayLandLater = false } = {}) {
  const call = fc.integer({ min: 1, max: calls });
  const applied = fc.constantFrom('never', 'first', ...(mayLandLater ? ['later'] : []));
  return {
    stall: oneIn(3, plain({ call, moment: fc.constantFrom('before', 'after') })),
    fault: oneIn(faultOneIn, plain({ call, applied, isRetried: fc.boolean() })),
  };
}

/** What can befall a request that makes up to this many calls to AWS. */
export const trouble = (calls, options) => plain(troubleWithCalls(calls, options));

/** The same for a request from a device, which can also be slow or lost in either direction. */
export const deviceTrouble = (calls, options) =>
  plain({
    ...troubleWithCalls(calls, options),
    departure: oneIn(6, fc.constantFrom('slow', 'slow', 'lost')),
    delivery: oneIn(2, fc.constantFrom('slow', 'slow', 'slow', 'lost', 'lost', 'silent')),
    isUpstreamLost: oneIn(12, fc.constant(true)),
    hitsKeyReply: oneIn(4, fc.constant(true)),
  });
