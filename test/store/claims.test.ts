// Changing some of a user's claims, and those of one session.
import { describe, expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { payloadOf } from '../support/events.ts';
import { finalError } from '../support/in-process.ts';
import { isWrite } from '../support/service-fixture.ts';
import { codeAt, useSignInService } from '../support/sign-in-steps.ts';

const steps = useSignInService();
const { service } = steps;

const refOf = ({ user_id, session_id }) => ({ userId: user_id, sessionId: session_id });
const update = ({ user_id }, input) => service.admin('updateClaims', { userId: user_id, ...input });
const replace = ({ user_id }, claims) => service.admin('setClaims', { userId: user_id, claims });
const setOwn = (session, claims) => service.admin('setSessionClaims', { ...refOf(session), claims });
const stored = async ({ user_id }) => (await service.admin('findUser', { userId: user_id })).user.claims;
const text = (length) => 'x'.repeat(length);

function usersClaimsIn(payload) {
  const { iss, aud, sub, client_id, iat, exp, jti, sid, cv, auth_time, amr, ...claims } = payload;
  return claims;
}
const refreshed = async (session) => usersClaimsIn(await steps.renew(session));

async function listed(session) {
  const { sessions } = await service.admin('listSessions', { userId: session.user_id });
  return sessions.find(({ sessionId }) => sessionId === session.session_id);
}

/** Two devices of a new user who has these claims. The first has some of its own. */
async function devicesOf(claims, input) {
  const { userId } = await service.newUser();
  await service.admin('setClaims', { userId, claims });
  return [
    await service.admin('startSession', { userId, ...input }),
    await service.admin('startSession', { userId }),
  ];
}

async function verdictsOn({ access_token }) {
  service.advance(5);
  return [await service.authorize('recent', access_token), await service.authorize('strict', access_token)];
}

describe('updateClaims', () => {
  test("changes the named claims, in the user's and in each session's own, and leaves the rest", async () => {
    const [phone, laptop] = await devicesOf(
      { staff: true, plan: 'free', team: 'red' },
      { claims: { workspace: 'a', role: 'owner', plan: 'trial' }, pinnedClaims: { team: 'support' } },
    );
    const { user } = await update(phone, { set: { plan: 'gold', team: null }, remove: ['staff', 'role'] });
    expect(user.claims).toEqual({ plan: 'gold', team: null });
    expect([await verdictsOn(phone), await verdictsOn(laptop)].flat()).toEqual([401, 401, 401, 401]);
    expect(await refreshed(phone)).toEqual({ workspace: 'a', plan: 'gold', team: 'support' });
    expect(await refreshed(laptop)).toEqual(user.claims);
    expect(await verdictsOn(phone)).toEqual([200, 200]);
    expect((await listed(phone)).claims).toEqual({ workspace: 'a' });
  });

  test('takes effect in each of many calls at once, and brings no removed claim back', async () => {
    const [phone] = await devicesOf({ staff: true }, { claims: { workspace: 'a' } });
    const names = [...'abcdefgh'];
    const inputs = [{ remove: ['staff'] }, ...names.map((name) => ({ set: { [name]: 1 } }))];
    const replies = await Promise.all(inputs.map((input) => update(phone, input)));
    expect(replies.filter(({ error }) => error)).toEqual([]);
    const all = Object.fromEntries(names.map((name) => [name, 1]));
    expect([await stored(phone), await refreshed(phone)]).toEqual([all, { ...all, workspace: 'a' }]);
  });

  test('works for an outside id with nothing stored, and for no built-in id without an account', async () => {
    const session = await service.newSession({ claims: { role: 'admin', team: 'red' } });
    await update(session, { remove: ['role'] });
    expect(await refreshed(session)).toEqual({ team: 'red' });
    expect((await update({ user_id: `btu_${'0'.repeat(32)}` }, { set: {} })).error).toBe('user_not_found');
  });

  test.each([
    [{}, 'Give set, remove or both.'],
    [{ set: { a: 1 }, remove: ['a'] }, 'The claim "a" is in both set and remove.'],
    [{ set: { sub: 'x' } }, 'set must not use the reserved name "sub".'],
    [{ remove: 'role' }, 'remove must be a list of names.'],
    [{ remove: [text(2048)] }, 'remove must be at most 2048 bytes of JSON.'],
  ])('refuses bad input: %#', async (input, error_description) => {
    expect(await update({ user_id: 'someone' }, input)).toEqual({
      error: 'invalid_request',
      error_description,
    });
  });

  test.each([
    ['stored', { a: text(1000) }, {}, /^The user's claims would be over 2048 bytes/],
    ['own', {}, { claims: { a: text(1000) } }, /the claims of session \w{32} would be over/],
    ['pinned', {}, { pinnedClaims: { a: text(1000) } }, /the claims of session \w{32} would be over/],
  ])('changes nothing if it would pass 2 KB beside the %s claims', async (_, claims, input, message) => {
    const [phone] = await devicesOf(claims, input);
    let reply;
    const calls = await service.tableCallsOf(async () => {
      reply = await update(phone, { set: { b: text(1034) } });
    });
    expect([reply.error_description, calls.filter(isWrite)]).toEqual([expect.stringMatching(message), []]);
    await update(phone, { set: { b: text(1033) } });
    expect(JSON.stringify(await refreshed(phone))).toHaveLength(2048);
  });

  test('keeps a short record, however many names it has touched', async () => {
    const [phone] = await devicesOf({}, { claims: { workspace: 'a' } });
    for (let round = 0; round < 12; round++) await update(phone, { remove: [round + text(500)] });
    const account = (await service.items()).find(
      ({ sk, userId }) => sk === 'account' && userId === phone.user_id,
    );
    expect(account.claimEdits.length).toBeLessThan(2700);
    expect(await refreshed(phone)).toEqual({ workspace: 'a' });
  });
});

describe('setSessionClaims', () => {
  test('moves one device, which keeps its sign-in and loses its older token', async () => {
    const own = { claims: { workspace: 'a', trial: true }, pinnedClaims: { desk: 7 } };
    const [phone, laptop] = await devicesOf({ workspace: 'home', role: 'guest' }, own);
    const before = payloadOf(phone.access_token);
    service.advance(100);
    expect(await setOwn(phone, { workspace: 'b', role: 'guest', desk: 1 })).toEqual({});
    expect([await verdictsOn(phone), await verdictsOn(laptop)].flat()).toEqual([401, 401, 200, 200]);
    const after = await steps.renew(phone);
    expect(after).toMatchObject({ sid: before.sid, auth_time: before.auth_time, amr: before.amr });
    expect(usersClaimsIn(after)).toEqual({ workspace: 'b', role: 'guest', desk: 7 });
    expect(await verdictsOn(phone)).toEqual([200, 200]);
    expect(await refreshed(laptop)).toEqual({ workspace: 'home', role: 'guest' });
    expect(await listed(phone)).toMatchObject({ pinnedClaims: { desk: 7 } });
    expect([(await listed(phone)).claims, (await listed(laptop)).claims]).toEqual([
      { workspace: 'b', role: 'guest', desk: 1 },
      {},
    ]);
    expect(service.auditOf('session_claims_changed').at(-1)).toMatchObject(refOf(phone));

    await setOwn(phone, {});
    expect(await verdictsOn(phone)).toEqual([401, 401]);
    expect(await refreshed(phone)).toEqual({ workspace: 'home', role: 'guest', desk: 7 });
  });

  test('hides no later setClaims, however often it is called', async () => {
    const session = await service.newSession();
    for (const workspace of 'abc') await setOwn(session, { workspace });
    await steps.renew(session);
    await replace(session, { role: 'viewer' });
    expect(await verdictsOn(session)).toEqual([401, 401]);
    expect([await refreshed(session), (await listed(session)).claims]).toEqual([{ role: 'viewer' }, {}]);
  });

  test("leaves another device's own claims and its token, also through a sweep for something else", async () => {
    const [phone, laptop] = await devicesOf({}, { claims: { workspace: 'a' } });
    await setOwn(laptop, { workspace: 'b' });
    await service.admin('setEmail', { userId: phone.user_id, email: steps.newEmail(), verified: true });
    expect(await verdictsOn(phone)).toEqual([200, 200]);
    expect(await refreshed(phone)).toEqual({ workspace: 'a' });
  });

  test("changes nothing for too many claims, or for a session that has ended or is not that user's", async () => {
    const [phone, laptop] = await devicesOf({ a: text(700) }, { pinnedClaims: { b: text(700) } });
    await service.admin('endSession', refOf(laptop));
    const calls = await service.tableCallsOf(async () => {
      expect((await setOwn(phone, { c: text(700) })).error_description).toMatch(/would be over 2048 bytes/);
      expect((await setOwn(phone, { cv: 9 })).error_description).toMatch(/reserved name/);
      expect((await setOwn(laptop, {})).error).toBe('session_not_found');
      expect((await setOwn({ ...phone, user_id: 'another' }, {})).error).toBe('session_not_found');
    });
    expect(calls.filter(isWrite)).toEqual([]);
  });
});

/** Each change, and what it makes of the user's claims and the phone's own. */
const CHANGES = {
  setClaims: [(phone) => replace(phone, { plan: 'new' }), () => [{ plan: 'new' }, {}]],
  'a removal': [
    (phone) => update(phone, { remove: ['role', 'staff'] }),
    ({ role: _role, staff: _staff, ...user }, { role: _own, ...own }) => [user, own],
  ],
  'an addition': [
    (phone) => update(phone, { set: { beta: true } }),
    (user, own) => [{ ...user, beta: true }, own],
  ],
  'a switch': [
    (phone) => setOwn(phone, { workspace: 'b', role: 'admin' }),
    (user) => [user, { workspace: 'b', role: 'admin' }],
  ],
  'a switch elsewhere': [(_, laptop) => setOwn(laptop, { workspace: 'c' }), (user, own) => [user, own]],
};
const START = [{ staff: true }, { workspace: 'a', role: 'owner' }];
function claimsAfter(...names) {
  let [user, own] = START;
  for (const name of names) [user, own] = CHANGES[name][1](user, own);
  return { ...user, ...own };
}
const isTableCall = (call) => call.service === 'dynamodb';

describe.each(Object.keys(CHANGES))('%s', (name) => {
  const [change] = CHANGES[name];

  test.each(Object.keys(CHANGES))(
    'and %s before any of its writes act as if one came first',
    async (other) => {
      let n = 1;
      for (; ; n++) {
        const devices = await devicesOf(START[0], { claims: START[1] });
        const interrupt = async (proceed) => {
          expect((await CHANGES[other][0](...devices)).error).toBeUndefined();
          await steps.renew(devices[0]);
          return proceed();
        };
        const { result, wasReached } = await service.atCall(n, isWrite, interrupt, () => change(...devices));
        if (!wasReached) break;
        expect(result.error).toBeUndefined();
        const [held, isTaken] = [
          devices[0].access_token,
          await service.authorize('strict', devices[0].access_token),
        ];
        const claims = await refreshed(devices[0]);
        expect([claimsAfter(name, other), claimsAfter(other, name)]).toContainEqual(claims);
        if (isTaken === 200) expect(usersClaimsIn(payloadOf(held))).toEqual(claims);
      }
      expect(n).toBeGreaterThan(2);
    },
  );

  test('is finished by a repeat after an outage at any of its calls', async () => {
    let n = 1;
    for (; ; n++) {
      const devices = await devicesOf(START[0], { claims: START[1] });
      const { result, wasReached } = await service.atCall(n, isTableCall, finalError, () =>
        change(...devices),
      );
      if (!wasReached) break;
      if (result.error)
        expect([result.error, (await change(...devices)).error]).toEqual([
          'temporarily_unavailable',
          undefined,
        ]);
      expect(await refreshed(devices[0])).toEqual(claimsAfter(name));
    }
    expect(n).toBeGreaterThan(4);
  });
});

test('a change whose sweep failed is not hidden by the next', async () => {
  const isSessionWrite = ({ input }) => input.UpdateExpression?.startsWith('SET #claims');
  for (const first of ['setClaims', 'a removal']) {
    const devices = await devicesOf(START[0], { claims: START[1] });
    service.intercept((call, proceed) => (isSessionWrite(call) ? finalError() : proceed()));
    expect((await CHANGES[first][0](...devices)).error).toBe('temporarily_unavailable');
    service.intercept();
    expect((await listed(devices[0])).claims).toMatchObject(START[1]);
    for (const next of ['a switch elsewhere', 'an addition']) await CHANGES[next][0](...devices);
    expect(await refreshed(devices[0])).toEqual(claimsAfter(first, 'an addition'));
  }
});

test('a sweep does not undo a switch that took an earlier version and reached the session after the sweep read it', async () => {
  const devices = await devicesOf(START[0], { claims: START[1] });
  const [sweepHasRead, switchIsDone] = [Promise.withResolvers(), Promise.withResolvers()];
  let adding;
  service.intercept(async (call, proceed) => {
    const { UpdateExpression, Key } = call.input;
    if (!UpdateExpression?.startsWith('SET #claims') || !Key.sk.S.endsWith(devices[0].session_id))
      return proceed();
    if (adding) {
      sweepHasRead.resolve();
      return switchIsDone.promise.then(proceed);
    }
    adding = CHANGES['an addition'][0](...devices);
    return sweepHasRead.promise.then(proceed).finally(switchIsDone.resolve);
  });
  await CHANGES['a switch'][0](...devices);
  await adding;
  expect(await refreshed(devices[0])).toEqual(claimsAfter('a switch', 'an addition'));
});

test('a session that a race leaves no room ends, and keeps no outdated claim', async () => {
  const [phone] = await devicesOf({ role: 'admin' });
  const growMeanwhile = (proceed) => setOwn(phone, { a: text(1500) }).then(proceed);
  await service.atCall(1, isWrite, growMeanwhile, () => update(phone, { set: { role: text(1000) } }));
  expect(await service.fateOf(phone.refresh_token)).toBe('revoked');
});

describe('a login in flight keeps only those of its own claims that were not touched meanwhile', () => {
  const own = { workspace: 'a', role: 'owner' };

  test('while it waits for a one-time code', async () => {
    const user = await steps.member();
    const { uri } = await steps.turnOnCodes(user);
    const { mfa_token } = await service.admin('startSession', { userId: user.userId, claims: own });
    await update(user, { remove: ['role'] });
    await setOwn(user, { workspace: 'b' });
    service.advance(30);
    const { body } = await steps.send('POST login/totp', { mfa_token, code: codeAt(uri) });
    expect(usersClaimsIn(payloadOf(body.access_token))).toEqual({ workspace: 'a' });
  });

  test('while it waits for the hook', async () => {
    const { userId, username } = await service.newUser();
    await service.deploy({ signInHookArn: 'arn:aws:lambda:us-east-1:000000000000:function:hook' });
    const hook = () =>
      update({ user_id: userId }, { set: { role: 'viewer' } }).then(() => json(200, { claims: own }));
    service.intercept((call, proceed) => (call.service === 'lambda' ? hook() : proceed()));
    const { body } = await service.login(username);
    expect(usersClaimsIn(payloadOf(body.access_token))).toEqual({ workspace: 'a', role: 'viewer' });
    expect([await verdictsOn(body), (await listed(body)).claims]).toEqual([[200, 200], { workspace: 'a' }]);
  });
});
