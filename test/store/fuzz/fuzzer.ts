import * as fc from 'fast-check';
import { expect } from 'vitest';
import { MAX_BODY_BYTES } from '../../../layers/core/contract/request-limits.ts';
import { anyBody, anyHeaders, forAll, malformedBody } from '../../support/arbitraries.ts';
import { outcome } from '../../support/email-steps.ts';
import { httpEvent } from '../../support/events.ts';
import { newAddress } from '../../support/guesses.ts';
import { PASSWORD } from '../../support/password.ts';
import { expectDocumented } from './documented.ts';

const ANY_TOKEN = /bt[dlrt]1_[\w-]{20}|eyJ[\w-]{20}/;
/** Everything but the counts of guesses and of mail. */
const LASTING = /^(account|name|session#|link#|ticket#)/;

// A group of requests is `{requests, expected, runs?}`. `expected` is a status with its error, or a check of the reply.

export const bodies = (expected, body, runs?) => ({ expected, requests: fc.record({ body }), runs });

export const malformed = (valid, optional?) =>
  bodies('400 invalid_request', malformedBody(valid, optional), 40);

/** Where the input does not say which refusal is due, any of this route's will do, but for a limit. */
export function expectRefusal({ status, body }) {
  expect(Math.floor(status / 100), JSON.stringify(body)).toBe(4);
  expect(status).not.toBe(429);
}

/** Any body and headers. For a refusal, no change of one or two fields may make `near` right. */
export const anything = (near, expected = expectRefusal) => ({
  expected,
  requests: fc.record({ body: anyBody(near), headers: anyHeaders }),
  runs: 40,
});

/**
 * Gives a function that sends groups of requests to a route, each with `common` and from a new address. None may
 * change or spend what was stored, start a session, or bring a token or one of `secrets` to a reply or the log.
 */
export const fuzzerOf = (service) =>
  async function fuzz(route, { secrets = [], unlocks, addsAccounts, ...common }, ...groups) {
    const tells = new RegExp(
      [PASSWORD, ...secrets].map((secret) => `(?<![\\w-])${secret}(?![\\w-])`).join('|'),
    );
    const lasting = async () => (await service.items()).filter(({ sk }) => LASTING.test(sk));
    service.advance(1);
    const before = await lasting();
    const firstLine = service.logs.length;

    for (const { requests, expected, runs = 20 } of groups) {
      await forAll(runs, requests, async (drawn) => {
        const request = { ...common, ...drawn, ip: newAddress() };
        const reply = await service.send(route, request);
        expectDocumented(request, reply);
        expect(JSON.stringify(reply)).not.toMatch(tells);
        if (reply.status >= 400) expect(JSON.stringify(reply)).not.toMatch(ANY_TOKEN);
        if (Buffer.byteLength(httpEvent(route, request).body ?? '') > MAX_BODY_BYTES) {
          expect(outcome(reply)).toBe('413 request_too_large');
        } else if (typeof expected === 'string') expect(outcome(reply)).toBe(expected);
        else await expected(reply, request);
        // Or the user's own limit on guesses would hide the answers.
        if (unlocks && reply.status === 401) await service.admin('unlockUser', { userId: unlocks });
      });
    }

    const after = await lasting();
    const wasThere = (item) => before.some(({ pk, sk }) => pk === item.pk && sk === item.sk);
    const isAnothers = (item) => !before.some(({ pk }) => pk === item.pk);
    const mayBeNew = (item) => (addsAccounts && isAnothers(item)) || /^(link|ticket)#/.test(item.sk);
    expect(after.filter((item) => wasThere(item) || !mayBeNew(item))).toEqual(before);
    const telling = (line) => ANY_TOKEN.test(line) || tells.test(line) || line.includes('"stack":');
    expect(service.logs.slice(firstLine).filter(telling)).toEqual([]);
  };
