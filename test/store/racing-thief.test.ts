// A reset, a takeover by a code and the admin's actions, against a thief who keeps writing the account.
import { describe, expect, test } from 'vitest';
import { outcome } from '../support/email-steps.ts';
import { cancelledTransaction, finalError } from '../support/in-process.ts';
import { linkIn, withEmail } from '../support/mail.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { isAccountWrite } from '../support/service-fixture.ts';
import { useSignInService } from '../support/sign-in-steps.ts';

const steps = useSignInService(withEmail({ signInByCode: { signUp: false } }));
const { service, send, newIdentity, usePasskey, useProvider } = steps;

const recover = ({ userId, email }) => service.admin('recoverUser', { userId, email });
const resetWith = (token) =>
  send('POST password/reset', { token, new_password: NEW_PASSWORD, remove_methods: true });

const isReserving = ({ input }) => /SET #reservedUntil/.test(JSON.stringify(input));
const storedAccount = async (userId) =>
  (await service.items()).find((item) => item.sk === 'account' && item.userId === userId);

async function robbed() {
  const user = await steps.member();
  const { passkey } = await steps.addPasskey(user);
  await service.deliverMail();
  return { ...user, passkey };
}

/** Makes the thief's move just before each write of an account by `work`. */
function racedBy(move, work) {
  let isThiefs = false;
  service.intercept(async (call, proceed) => {
    if (isThiefs || !isAccountWrite(call)) return proceed();
    isThiefs = true;
    await move();
    isThiefs = false;
    return proceed();
  });
  return work().finally(() => service.intercept());
}

const SHUT_OUTS = [
  ['a reset', ({ link }) => resetWith(link)],
  ['a ban', ({ userId }) => service.admin('disableUser', { userId })],
  ['a deletion', ({ userId }) => service.admin('deleteUser', { userId })],
  ['recoverUser', recover],
];

describe.each([
  [
    'links another identity',
    async (session) => {
      await steps.unlink(session);
      await steps.link(session, newIdentity());
    },
  ],
  ['logs everyone out', ({ refresh_token }) => send('POST logout', { scope: 'all', refresh_token })],
])('a thief who signs in by passkey and %s before each write', (_, move) => {
  test.each(SHUT_OUTS)('does not outrun %s', async (_, answer) => {
    const user = await robbed();
    const link = await steps.resetToken(user.email);
    const sessions = [];
    const reply = await racedBy(
      async () => {
        const { status, body } = await usePasskey(user.passkey);
        if (status !== 200) return;
        sessions.push(body);
        await move(body);
      },
      () => answer({ ...user, link }),
    );
    expect((reply.body ?? reply).error).toBeUndefined();
    expect(sessions.length).toBeGreaterThan(1);
    for (const { refresh_token } of sessions) expect(await service.fateOf(refresh_token)).not.toBe('ok');
    expect((await usePasskey(user.passkey)).status).not.toBe(200);
  });
});

describe.each([
  ['setClaims', { claims: { workspace: 'other' } }],
  ['endAllSessions', {}],
])('a thief who has the app call %s before each write', (action, input) => {
  test.each(SHUT_OUTS)('does not outrun %s', async (_, answer) => {
    const user = await robbed();
    const link = await steps.resetToken(user.email);
    const errors = [];
    const reply = await racedBy(
      async () => errors.push((await service.admin(action, { userId: user.userId, ...input })).error),
      () => answer({ ...user, link }),
    );
    expect((reply.body ?? reply).error).toBeUndefined();
    expect([errors[0], errors.at(-1)]).toEqual([undefined, 'temporarily_unavailable']);
    expect((await usePasskey(user.passkey)).status).not.toBe(200);
  });
});

test('a ban does not wait for a setClaims that has reserved the account, which then takes effect too', async () => {
  const { userId, passkey } = await robbed();
  const claims = { plan: 'paid' };
  let ban;
  const reply = await racedBy(
    async () => {
      if ((await storedAccount(userId)).reservedUntil) ban ??= await service.admin('disableUser', { userId });
      else await usePasskey(passkey);
    },
    () => service.admin('setClaims', { userId, claims }),
  );
  expect([ban.error, reply.user]).toEqual([undefined, expect.objectContaining({ disabled: true, claims })]);
});

test('a thief who signs in by passkey before each write does not outrun setClaims', async () => {
  const { userId, passkey } = await robbed();
  const claims = { role: 'viewer' };
  const reply = await racedBy(
    () => usePasskey(passkey),
    () => service.admin('setClaims', { userId, claims }),
  );
  expect(reply.user.claims).toEqual(claims);
});

test('a member who changes their name before each write does not outrun setSessionClaims', async () => {
  const session = await service.newSession({ claims: { role: 'admin' } });
  let names = 0;
  const reply = await racedBy(
    // While the account is reserved, this would only wait.
    async () =>
      (await storedAccount(session.user_id))?.reservedUntil ??
      steps.as(session, 'PATCH account', { name: `Name ${++names}` }),
    () =>
      service.admin('setSessionClaims', {
        userId: session.user_id,
        sessionId: session.session_id,
        claims: {},
      }),
  );
  expect([reply, names > 1, (await steps.renew(session)).role]).toEqual([{}, true, undefined]);
});

test.each([
  [
    'ending their other devices',
    async ({ email }) => steps.as((await steps.logIn(email)).body, 'DELETE sessions'),
  ],
  ['having the app call setClaims', ({ userId }) => service.admin('setClaims', { userId, claims: {} })],
])("a squatter who keeps %s does not outrun the owner's code", async (_, move) => {
  const email = steps.newEmail();
  const { user } = await service.admin('createUser', { username: email, password: PASSWORD });
  const answer = await steps.answerTo(await steps.askForCode(email), email);
  const reply = await racedBy(
    () => move(user),
    () => steps.enterCode(answer),
  );
  expect([reply, await steps.logIn(email)].map(outcome)).toEqual(['200', '401 invalid_credentials']);
});

test('a thief with a passkey does not keep endAllSessions from voiding a change of address', async () => {
  const user = await robbed();
  const thiefs = (await usePasskey(user.passkey)).body;
  const email = steps.newEmail();
  await steps.changeEmail(thiefs.access_token, email);
  await send('POST logout', { refresh_token: thiefs.refresh_token });
  const token = await steps.tokenSentTo(email);
  const reply = await racedBy(
    () => usePasskey(user.passkey),
    () => service.admin('endAllSessions', { userId: user.userId }),
  );
  expect([reply.error, outcome(await steps.verify(token))]).toEqual([undefined, '400 invalid_link']);
});

test('an identity that was linked during a recovery is freed and announced, and leaves the link working', async () => {
  const [user, identity] = [await robbed(), newIdentity()];
  const link = async (proceed) => {
    expect(outcome(await steps.link((await usePasskey(user.passkey)).body, identity))).toBe('204');
    return proceed();
  };
  await service.atCall(1, isAccountWrite, link, () => recover(user));
  const mails = await service.deliverMail();
  expect(mails.map(({ text }) => text).join()).toContain('A provider was unlinked');
  expect((await useProvider(identity)).body.user_id).not.toBe(user.userId);
  expect(outcome(await resetWith(mails.map(linkIn).find(Boolean).token))).toBe('204');
});

test('new claims finish the sweep of an unlinking that overtook them and died', async () => {
  const [user, identity] = [await steps.member(), newIdentity()];
  await steps.link(user, identity);
  let thiefs;
  const unlink = async (proceed) => {
    await service.dyingAfterWrite(
      () => steps.unlink(user),
      async () => {
        thiefs = (await useProvider(identity)).body;
      },
    );
    return proceed();
  };
  const claims = { userId: user.userId, claims: { plan: 'paid' } };
  await service.atCall(1, isAccountWrite, unlink, () => service.admin('setClaims', claims));
  expect(await service.fateOf(thiefs.refresh_token)).toBe('revoked');
});

test('an admin action that dies with the account reserved holds its owner up for two seconds', async () => {
  const user = await robbed();
  let isOwners = false;
  let isReserved = false;
  service.intercept(async (call, proceed) => {
    if (isOwners || !isAccountWrite(call)) return proceed();
    if (isReserved) return finalError();
    isOwners = true;
    await usePasskey(user.passkey);
    isOwners = false;
    isReserved = isReserving(call);
    return proceed();
  });
  expect((await service.admin('disableUser', { userId: user.userId })).error).toBe('temporarily_unavailable');
  service.intercept();
  expect(outcome(await usePasskey(user.passkey))).toBe('503 temporarily_unavailable');
  service.advance(2);
  expect(outcome(await usePasskey(user.passkey))).toBe('200');
});

test("a reservation stops a user's own change of password, also one that is in flight", async () => {
  const user = await robbed();
  // The admin's writes all lose, so only its reservation is stored.
  async function reserveFirst(proceed) {
    service.intercept((call, pass) =>
      isAccountWrite(call) && !isReserving(call) ? cancelledTransaction('ConditionalCheckFailed') : pass(),
    );
    await service.admin('enableUser', { userId: user.userId });
    service.intercept();
    return proceed();
  }
  const { result } = await service.atCall(1, isAccountWrite, reserveFirst, () =>
    steps.as(user, 'POST password', { current_password: PASSWORD, new_password: NEW_PASSWORD }),
  );
  expect(outcome(result)).toBe('503 temporarily_unavailable');
  service.advance(2);
  expect(outcome(await steps.logIn(user.email))).toBe('200');
});

test('twenty calls of endAllSessions at once all pass', async () => {
  const { userId } = await robbed();
  const calls = Array.from({ length: 20 }, () => service.admin('endAllSessions', { userId }));
  expect((await Promise.all(calls)).filter(({ error }) => error)).toEqual([]);
});
