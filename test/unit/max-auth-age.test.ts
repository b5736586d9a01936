import middy from '@middy/core';
import { describe, expect, test } from 'vitest';
import { requireSession } from '../../client/middy.ts';
import { createServerSessions } from '../../client/server.ts';
import { createVerifier, signedInWithin } from '../../client/verify.ts';
import { useIssuer } from '../support/issuer.ts';
import { HTTP_EVENTS } from './gateway-events.ts';

const TOO_OLD = '401 insufficient_user_authentication';

const issuer = useIssuer();
const now = () => Math.floor(Date.now() / 1000);
const optionsWith = (more) => ({ issuer: issuer.url, audience: 'baton', ...more });

function middleware(options) {
  const handler = middy(async () => ({ statusCode: 200 })).use(requireSession(optionsWith(options)));
  return (token) =>
    handler(HTTP_EVENTS['payload 2.0']({ headers: { authorization: `Bearer ${token}` } }), {});
}

/** Each gives a function from a token to `passed`, or to the status and code of the refusal. */
const GUARDS = {
  createVerifier(maxAuthAge) {
    const verifier = createVerifier(optionsWith({ maxAuthAge }));
    return (token) =>
      verifier.verify(token).then(
        () => 'passed',
        ({ status, code }) => `${status} ${code}`,
      );
  },
  requireSession(maxAuthAge) {
    const call = middleware({ maxAuthAge });
    return async (token) => {
      const { statusCode, body } = await call(token);
      return statusCode === 200 ? 'passed' : `${statusCode} ${JSON.parse(body).error}`;
    };
  },
  signedInWithin(maxAuthAge) {
    const verifier = createVerifier(optionsWith());
    expect(signedInWithin(undefined, maxAuthAge)).toBe(false);
    return async (token) => (signedInWithin(await verifier.verify(token), maxAuthAge) ? 'passed' : TOO_OLD);
  },
};

describe.each(Object.keys(GUARDS))('%s', (name) => {
  test('admits a remembered token up to the deadline, and not a moment longer', async () => {
    const judge = GUARDS[name](60);
    const token = await issuer.sign({ auth_time: now() });
    expect(await judge(token)).toBe('passed');
    issuer.advance(60);
    expect(await judge(token)).toBe('passed');
    issuer.advance(0.001);
    expect(await judge(token)).toBe(TOO_OLD);
  });

  test('refuses an auth_time that is missing, no number, or further ahead than clocks differ', async () => {
    const judge = GUARDS[name](60);
    for (const auth_time of [undefined, null, true, `${now()}`, [now()], {}, 0, Date.now(), now() + 6]) {
      expect(await judge(await issuer.sign({ auth_time })), `${auth_time}`).toBe(TOO_OLD);
    }
    expect(await judge(await issuer.sign({ auth_time: now() + 5 }))).toBe('passed');
  });

  test.each([0, -1, 1.5, Number.NaN, Number.POSITIVE_INFINITY, '300', null, false, {}])(
    'takes no maxAuthAge of %o',
    (value) => expect(() => GUARDS[name](value)).toThrow(/maxAuthAge must be a whole number of seconds/),
  );
});

test('a slow clock neither turns a new sign-in away nor makes an old one young', async () => {
  const judge = GUARDS.createVerifier(60);
  const [fresh, old] = [
    await issuer.sign({ auth_time: now() }),
    await issuer.sign({ auth_time: now() - 61 }),
  ];
  issuer.advance(-45);
  expect([await judge(fresh), await judge(old)]).toEqual(['passed', TOO_OLD]);
});

test('an expired token is invalid rather than too old, so that its client refreshes', async () => {
  expect(await GUARDS.createVerifier(60)(await issuer.sign({ exp: 1 }))).toBe('401 invalid_token');
});

test("the middleware judges the claims first, and then gives RFC 9470's challenge", async () => {
  const call = middleware({ maxAuthAge: 60, requiredClaims: { amr: 'mfa' } });
  const auth_time = now() - 61;
  expect((await call(await issuer.sign({ auth_time, amr: ['pwd'] }))).statusCode).toBe(403);
  const { headers } = await call(await issuer.sign({ auth_time, amr: ['pwd', 'otp', 'mfa'] }));
  expect(headers['WWW-Authenticate']).toBe('Bearer error="insufficient_user_authentication", max_age="60"');
});

test('the server helper refuses the guards of a verifier rather than ignore them', () => {
  expect(() => createServerSessions(optionsWith({ maxAuthAge: 60 }))).toThrow(/signedInWithin/);
  expect(() => createServerSessions(optionsWith({ requiredClaims: { role: 'a' } }))).toThrow(
    /session.claims/,
  );
});
