// What was begun dies with the sessions.
import { describe, expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { outcome } from '../support/email-steps.ts';
import { payloadOf } from '../support/events.ts';
import { isAboutCounters } from '../support/guesses.ts';
import { finalError } from '../support/in-process.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { isAccountWrite } from '../support/service-fixture.ts';
import { codeAt, useSignInService } from '../support/sign-in-steps.ts';

const steps = useSignInService();
const { service, send, as, newEmail, member, verify, tokenSentTo, useProvider, usePasskey } = steps;

const HOOK = { signInHookArn: 'arn:aws:lambda:us-east-1:000000000000:function:hook' };
const anotherSession = ({ userId }) => service.admin('startSession', { userId, skipSecondFactor: true });
const removePasskey = (session, id) => as(session, 'DELETE passkeys/{id}', undefined, { id });

async function replay({ refresh_token }) {
  await service.refresh(refresh_token);
  service.advance(11);
  expect(await service.fateOf(refresh_token)).toBe('token_reuse');
}

/** Each is given the owner's session, and none needs to know the thief's. */
const CUT_OFFS = {
  'a logout of all': ({ refresh_token }) => send('POST logout', { scope: 'all', refresh_token }),
  'ending the other devices': (owner) => as(owner, 'DELETE sessions'),
  endAllSessions: ({ userId }) => service.admin('endAllSessions', { userId }),
  async endEverySession() {
    await service.admin('endEverySession');
    service.advance(0.001);
  },
  setEmail: ({ userId, email }) => service.admin('setEmail', { userId, email, verified: true }),
  'a theft': replay,
  'the removal of a passkey': async (owner) => removePasskey(owner, (await steps.addPasskey(owner)).id),
};

async function thiefsLink(thief, body = { current_password: PASSWORD }) {
  const email = newEmail();
  expect(outcome(await as(thief, 'POST email', { email, ...body }))).toBe('202');
  return tokenSentTo(email);
}

async function expectVoid(owner, link) {
  const { access_token } = await anotherSession(owner);
  expect(await steps.emailOf(access_token)).toEqual({
    email: owner.email,
    verified: true,
    pending_email: null,
  });
  expect(outcome(await verify(link))).toBe('400 invalid_link');
}

describe.each(Object.entries(CUT_OFFS))('%s', (_, cutOff) => {
  test('voids the change of address that a thief asked for, and then logged out of', async () => {
    const identity = steps.newIdentity();
    const [{ body }, { body: thief }] = [await useProvider(identity), await useProvider(identity)];
    const owner = { ...body, userId: body.user_id, email: identity.email };
    const link = await thiefsLink(thief, {});
    await send('POST logout', { refresh_token: thief.refresh_token });
    await cutOff(owner);
    service.advance(23 * 3600);
    await expectVoid(owner, link);
  });

  test('voids an mfa_token, at no cost of a recovery code', async () => {
    const owner = await member();
    const {
      recoveryCodes: [code],
    } = await steps.turnOnCodes(owner);
    const mfaToken = await steps.mfaTokenOf(owner.email);
    await cutOff(owner);
    expect(outcome(await steps.giveCode(mfaToken, code))).toBe('401 sign_in_expired');
    expect(outcome(await steps.giveCode(await steps.mfaTokenOf(owner.email), code))).toBe('200');
  });

  test('voids no reset link', async () => {
    const owner = await member();
    const token = await steps.resetToken(owner.email);
    await cutOff(owner);
    expect(outcome(await steps.reset(token))).toBe('204');
  });
});

describe('a change of address', () => {
  test.each([
    [
      'from the list of devices',
      (owner, { session_id: id }) => as(owner, 'DELETE sessions/{id}', undefined, { id }),
    ],
    [
      'by an admin',
      ({ userId }, { session_id }) => service.admin('endSession', { userId, sessionId: session_id }),
    ],
    [
      'as stolen, though the cut-off fails',
      (_, thief) => service.atCall(1, isAccountWrite, finalError, () => replay(thief)),
    ],
  ])('dies when the session that asked is ended %s', async (_, end) => {
    const owner = await member();
    const thief = await anotherSession(owner);
    const link = await thiefsLink(thief);
    await end(owner, thief);
    await expectVoid(owner, link);
  });

  test('outlasts the logout of the session that asked, and the end of another', async () => {
    const owner = await member();
    const [link, { session_id: id }] = [await thiefsLink(owner), await anotherSession(owner)];
    await as(owner, 'DELETE sessions/{id}', undefined, { id });
    await send('POST logout', { refresh_token: owner.refresh_token });
    expect(outcome(await verify(link))).toBe('204');
  });

  test.each([
    ['one-time codes are turned on', steps.turnOnCodes],
    [
      'the password changes',
      (owner) => as(owner, 'POST password', { current_password: PASSWORD, new_password: NEW_PASSWORD }),
    ],
  ])('no longer shows as pending once its link has died because %s', async (_, change) => {
    const owner = await member();
    const link = await thiefsLink(owner);
    await change(owner);
    await expectVoid(owner, link);
  });

  const isTableCall = ({ service: name }) => name === 'dynamodb';
  const ask = (thief, email) => as(thief, 'POST email', { email, current_password: PASSWORD });

  test.each(['its own session', 'a copy of the one that logs out'])(
    'by %s dies however it overlaps a logout of all',
    async (whose) => {
      for (const isAskOuter of [true, false]) {
        for (let n = 1, wasReached = true; wasReached; n++) {
          const [owner, email] = [await member(), newEmail()];
          const thief = whose === 'its own session' ? await anotherSession(owner) : owner;
          const both = [() => ask(thief, email), () => CUT_OFFS['a logout of all'](owner)];
          const [outer, inner] = isAskOuter ? both : both.reverse();
          // The counters are read and written in parallel, so only the calls about the user have an order.
          const isAboutUser = (call) => isTableCall(call) && !isAboutCounters(call);
          ({ wasReached } = await service.atCall(n, isAboutUser, (proceed) => inner().then(proceed), outer));
          if (wasReached) await expectVoid(owner, (await tokenSentTo(email)) ?? '');
        }
      }
    },
  );
});

test("the signup's link is sent again when a new password kills it", async () => {
  const user = await steps.newcomer();
  await as(user, 'POST password', { current_password: PASSWORD, new_password: NEW_PASSWORD });
  expect(await steps.emailOf(user.access_token)).toEqual({
    email: user.email,
    verified: false,
    pending_email: null,
  });
  const again = await tokenSentTo(user.email);
  expect([await verify(user.verifyToken), await verify(again)].map(outcome)).toEqual([
    '400 invalid_link',
    '204',
  ]);
});

describe('removing a way in', () => {
  test('ends the sessions that began with that passkey, but for the caller', async () => {
    const owner = await member();
    const [lost, kept] = [await steps.addPasskey(owner), await steps.addPasskey(owner)];
    const sessions = [owner];
    for (const { passkey } of [lost, lost, kept]) sessions.push((await usePasskey(passkey)).body);
    expect(outcome(await removePasskey(sessions[1], lost.id))).toBe('204');
    const fates = await Promise.all(sessions.map(({ refresh_token }) => service.fateOf(refresh_token)));
    expect(fates).toEqual(['ok', 'ok', 'revoked', 'ok']);
  });

  test('spares a session that only signed in again with another passkey', async () => {
    const owner = await member();
    const [lost, kept, other] = [
      await steps.addPasskey(owner),
      await steps.addPasskey(owner),
      await anotherSession(owner),
    ];
    const credential = kept.passkey.get((await as(other, 'POST reauthenticate/passkey/options')).body);
    expect(outcome(await as(other, 'POST reauthenticate/passkey', { credential }))).toBe('204');
    await removePasskey(owner, lost.id);
    expect(await service.fateOf(other.refresh_token)).toBe('ok');
  });

  test('ends those that began with that provider, after a one-time code too, and voids its mfa_token', async () => {
    const [owner, identity] = [await member(), steps.newIdentity()];
    await steps.link(owner, identity);
    const { recoveryCodes } = await steps.turnOnCodes(owner);
    const begin = async () => (await useProvider(identity)).body.mfa_token;
    const [{ body: intruder }, mfaToken] = [
      await steps.giveCode(await begin(), recoveryCodes[0]),
      await begin(),
    ];
    await steps.unlink(owner);
    expect([await service.fateOf(intruder.refresh_token), await service.fateOf(owner.refresh_token)]).toEqual(
      ['revoked', 'ok'],
    );
    expect(outcome(await steps.giveCode(mfaToken, recoveryCodes[1]))).toBe('401 sign_in_expired');
  });

  test('ends a session that slipped in before the write, at the repeat of a request that died', async () => {
    const owner = await member();
    const { passkey, id } = await steps.addPasskey(owner);
    const identity = steps.newIdentity();
    await steps.link(owner, identity);
    let slipped;
    const slipIn = async () => {
      slipped = (await useProvider(identity)).body;
    };
    expect((await service.dyingAfterWrite(() => steps.unlink(owner), slipIn)).status).toBe(503);
    expect(outcome(await removePasskey(slipped, id))).toBe('401 invalid_token');
    expect([await service.fateOf(slipped.refresh_token), outcome(await usePasskey(passkey))]).toEqual([
      'revoked',
      '200',
    ]);
  });
});

test('an mfa_token brings back no claims that setClaims has replaced', async () => {
  const user = await member();
  const [{ userId }, { uri }] = [user, await steps.turnOnCodes(user)];
  const roleAfter = async (change) => {
    const { mfa_token } = await service.admin('startSession', { userId, claims: { role: 'admin' } });
    await change();
    service.advance(30);
    return payloadOf((await steps.giveCode(mfa_token, codeAt(uri))).body.access_token).role;
  };
  expect(await roleAfter(() => {})).toBe('admin');
  expect(await roleAfter(() => service.admin('setClaims', { userId, claims: { role: 'viewer' } }))).toBe(
    'viewer',
  );
});

describe('with a hook', () => {
  const hookAnswers = (answer) =>
    service.intercept((call, proceed) => (call.service === 'lambda' ? answer(call.input) : proceed()));

  test('a passkey login that waits there is refused if the passkey is removed meanwhile', async () => {
    const owner = await member();
    const { passkey, id } = await steps.addPasskey(owner);
    await service.deploy(HOOK);
    hookAnswers(() => removePasskey(owner, id).then(() => json(200, {})));
    expect(outcome(await usePasskey(passkey))).toBe('401 sign_in_expired');
    expect((await service.admin('listSessions', { userId: owner.userId })).sessions).toHaveLength(1);
  });

  test('a password that it refuses at a login does not reauthenticate, and its claims change nothing there', async () => {
    await service.deploy(HOOK);
    hookAnswers(() => json(200, {}));
    const [user, seen] = [await member(), []];
    const { auth_time } = await steps.later(3600, user);
    const again = (context) => as(user, 'POST reauthenticate', { password: PASSWORD, context });
    hookAnswers((request) => {
      seen.push(request);
      return json(
        200,
        request.event === 'login' && !request.context ? { refused: true } : { claims: { role: 'x' } },
      );
    });
    expect(outcome(await again())).toBe('403 sign_in_refused');
    expect(await steps.renew(user)).toMatchObject({ auth_time });
    expect(outcome(await again('solved'))).toBe('204');
    expect(await steps.renew(user)).not.toHaveProperty('role');
    expect(seen.at(-1)).toMatchObject({
      event: 'login',
      reauthentication: true,
      method: 'password',
      context: 'solved',
    });
  });
});

test("a cut-off that overlaps the link to an account's own address does not fail it", async () => {
  await service.deploy();
  const { userId, verifyToken } = await steps.newcomer();
  const cutOff = (proceed) => service.admin('endAllSessions', { userId }).then(proceed);
  const { result } = await service.atCall(1, isAccountWrite, cutOff, () => verify(verifyToken));
  expect(outcome(result)).toBe('204');
});
