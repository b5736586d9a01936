// Who ends up with an address and its account, where links are what proves an address.

import { describe, expect, test } from 'vitest';
import { json } from '../../tools/local/loopback.ts';
import { outcome } from '../support/email-steps.ts';
import { payloadOf } from '../support/events.ts';
import { linkIn, withEmail } from '../support/mail.ts';
import { NEW_PASSWORD, PASSWORD } from '../support/password.ts';
import { codeAt, useSignInService } from '../support/sign-in-steps.ts';

const steps = useSignInService({ signInHookArn: 'arn:aws:lambda:us-east-1:000000000000:function:hook' });
const { service, send, as, newEmail, member, signUp, logIn, verify, reset, resetToken, tokenSentTo } = steps;
const { changeEmail, useProvider, newIdentity } = steps;

const OWNERS_PASSWORD = 'only the owner knows this one';
const userNamed = async (username) => (await service.admin('findUser', { username })).user;

/** Runs a test with a hook that gives a signup the claims in its `context`. */
const withSettings = (settings) => (work) => async () => {
  await service.deploy(settings);
  service.intercept((call, proceed) =>
    call.service === 'lambda' ? json(200, { claims: call.input.context ?? {} }) : proceed(),
  );
  await work();
};
const required = withSettings(withEmail({ required: true }));
const optional = withSettings({});

describe('under email.required', () => {
  test(
    "a stranger's five requests to move to an address neither hide its owner's signup nor outlive it",
    required(async () => {
      const [stranger, email] = [await member(), newEmail()];
      await steps.addPasskey(stranger);
      for (let n = 0; n < 5; n++) await changeEmail(stranger.access_token, email);
      const lures = (await service.deliverMail()).filter(({ to }) => to === email);
      expect(lures.map(({ text }) => /an account that exists already/.test(text))).toEqual(
        Array(5).fill(true),
      );

      await signUp(email, OWNERS_PASSWORD);
      const [own] = await service.deliverMail();
      for (const lure of lures) expect(outcome(await verify(linkIn(lure).token))).toBe('400 invalid_link');
      // Or the stranger could watch the address for a signup.
      expect((await steps.emailOf(stranger.access_token)).pending_email).toBe(email);
      expect(outcome(await verify(linkIn(own).token))).toBe('204');
      const { status, body } = await logIn(email, OWNERS_PASSWORD);
      expect([status, body.user_id === stranger.userId]).toEqual([200, false]);
    }),
  );

  test(
    'a signup that two people contested keeps the claims of neither',
    required(async () => {
      const email = newEmail();
      await send('POST signup', { username: email, password: PASSWORD, context: { team: 'stranger' } });
      await send('POST signup', { username: email, password: OWNERS_PASSWORD, context: { team: 'owner' } });
      await reset(await tokenSentTo(email), OWNERS_PASSWORD);
      expect(payloadOf((await logIn(email, OWNERS_PASSWORD)).body.access_token)).not.toHaveProperty('team');
    }),
  );

  test(
    'an export has the claims of a signup that waits, unless it was contested',
    required(async () => {
      const [own, contested] = [newEmail(), newEmail()];
      for (const username of [own, contested]) {
        await send('POST signup', { username, password: PASSWORD, context: { team: 'first' } });
      }
      await send('POST signup', { username: contested, password: OWNERS_PASSWORD });
      const { users } = await service.exportPage();
      const claimsOf = (name) => users.find(({ username }) => username === name).claims;
      expect([own, contested].map(claimsOf)).toEqual([{ team: 'first' }, {}]);
    }),
  );

  test(
    'one that nobody contested keeps its claims through a reset, and an imported one always does',
    required(async () => {
      const [own, imported] = [newEmail(), newEmail()];
      await send('POST signup', { username: own, password: PASSWORD, context: { team: 'own' } });
      const users = [
        { username: imported, passwordHash: null, mustVerifyEmail: true, claims: { team: 'own' } },
      ];
      await service.admin('importUsers', { users });
      await signUp(imported);
      for (const email of [own, imported]) {
        await reset(await resetToken(email));
        expect((await userNamed(email)).claims).toEqual({ team: 'own' });
      }
    }),
  );

  test.each([
    ['setSessionClaims', ({ session_id }) => ({ sessionId: session_id, claims: {} }), {}],
    ['updateClaims', () => ({ set: { plan: 'free' } }), {}],
    ['setClaims', () => ({ claims: { team: 'chosen' } }), { team: 'chosen' }],
  ])(
    "the claims of a stranger's signup that was let in don't outlast its takeover for a %s",
    (action, input, left) =>
      required(async () => {
        const email = newEmail();
        await send('POST signup', { username: email, password: PASSWORD, context: { team: 'stranger' } });
        await service.deploy();
        const { body } = await logIn(email);
        expect((await service.admin(action, { userId: body.user_id, ...input(body) })).error).toBeUndefined();
        await service.deploy(withEmail({ required: true, verifyByCode: true }));
        await reset(await resetToken(email));
        expect((await userNamed(email)).claims).toEqual(left);
      })(),
  );

  test(
    "a provider that vouches for the address replaces a stranger's waiting signup",
    required(async () => {
      const email = newEmail();
      await send('POST signup', { username: email, password: PASSWORD, context: { team: 'stranger' } });
      const [link, { userId }] = [await tokenSentTo(email), await userNamed(email)];
      const { body } = await useProvider(newIdentity({ email }));
      expect(await userNamed(email)).toMatchObject({ userId: body.user_id, username: email, claims: {} });
      expect((await service.admin('findUser', { userId })).user).toBe(null);
      expect(service.auditOf('user_deleted').at(-1)).toMatchObject({ userId });
      expect([await verify(link), await logIn(email)].map(outcome)).toEqual([
        '400 invalid_link',
        '401 invalid_credentials',
      ]);
    }),
  );

  test.each([
    ['an admin made', (username) => service.admin('createUser', { username, password: PASSWORD })],
    [
      'was imported as waiting',
      (username) =>
        service.admin('importUsers', { users: [{ username, passwordHash: null, mustVerifyEmail: true }] }),
    ],
    [
      'is banned',
      async (email) =>
        (await signUp(email)) && service.admin('disableUser', { userId: (await userNamed(email)).userId }),
    ],
    [
      'has had a session while the setting was off',
      async (email) => {
        await signUp(email);
        await service.deploy();
        await send('POST logout', { refresh_token: (await logIn(email)).body.refresh_token });
        await service.deploy(withEmail({ required: true }));
      },
    ],
  ])('it replaces no account that %s', (_, make) =>
    required(async () => {
      const email = newEmail();
      await make(email);
      const before = await userNamed(email);
      expect(outcome(await useProvider(newIdentity({ email })))).toBe('409 email_taken');
      expect(await userNamed(email)).toEqual(before);
    })(),
  );

  test(
    'a signup with an address that its verified holder has left is answered at that address',
    required(async () => {
      const { email, verifyToken } = await steps.newcomer();
      await verify(verifyToken);
      await service.admin('setEmail', {
        userId: (await userNamed(email)).userId,
        email: newEmail(),
        verified: true,
      });
      await service.deliverMail();
      expect((await signUp(email, OWNERS_PASSWORD)).status).toBe(202);
      const messages = await service.deliverMail();
      expect(messages).toMatchObject([
        { to: email, text: expect.stringContaining('no new account was made') },
      ]);
      expect(linkIn(messages[0])).toBeUndefined();
    }),
  );
});

describe('a first comer', () => {
  const changePassword = (session, n) =>
    as(session, 'POST password', {
      current_password: n ? `${PASSWORD} ${n}` : PASSWORD,
      new_password: `${PASSWORD} ${n + 1}`,
    });

  test(
    "who changes the password at each reset link can't keep the owner out",
    optional(async () => {
      const stranger = await steps.newcomer();
      const outcomes = [];
      for (let n = 0; outcomes.at(-1)?.[1] !== '204' && n < 8; n++) {
        const token = await resetToken(stranger.email);
        outcomes.push([
          outcome(await changePassword(stranger, n)),
          outcome(await reset(token, OWNERS_PASSWORD)),
        ]);
        service.advance(1);
      }
      expect(outcomes).toEqual([
        ...Array(5).fill(['204', '400 invalid_link']),
        ['429 too_many_attempts', '204'],
      ]);
      expect(await service.fateOf(stranger.refresh_token)).toBe('revoked');
    }),
  );

  test(
    'shares those five with turning one-time codes on, and has five more after 30 minutes',
    optional(async () => {
      const user = await member();
      for (let n = 0; n < 5; n++) await steps.turnOnCodes(user);
      expect((await changePassword(user, 0)).headers['retry-after']).toBe('1650');
      await steps.later(1650, user);
      expect(outcome(await changePassword(user, 0))).toBe('204');
    }),
  );

  test(
    'who corrects a typo frees the address, and its owner learns nothing of the new one',
    optional(async () => {
      const [typist, meant] = [await steps.newcomer(), newEmail()];
      await changeEmail(typist.access_token, meant);
      await verify(await tokenSentTo(meant));
      expect(await userNamed(meant)).toMatchObject({ userId: typist.userId, username: meant });
      const messages = await service.deliverMail();
      expect([messages.map(({ to }) => to), JSON.stringify(messages).includes(meant)]).toEqual([
        [typist.email],
        false,
      ]);
      expect(await resetToken(meant, typist.email)).toBeUndefined();
      expect((await signUp(typist.email, OWNERS_PASSWORD)).status).toBe(201);
    }),
  );
});

test(
  "a signup voids a stranger's link to its address without email.required too",
  optional(async () => {
    const [stranger, email] = [await member(), newEmail()];
    await changeEmail(stranger.access_token, email);
    const lure = await tokenSentTo(email);
    await signUp(email, OWNERS_PASSWORD);
    expect(outcome(await verify(lure))).toBe('400 invalid_link');
  }),
);

test(
  'an imported address that is neither verified nor the username leads no provider to its account',
  optional(async () => {
    const email = newEmail();
    const { results } = await service.admin('importUsers', {
      users: [{ username: 'plain', passwordHash: null, email }],
    });
    const { status, body } = await useProvider(newIdentity({ email }));
    expect([status, body.user_id === results[0].userId]).toEqual([200, false]);
  }),
);

describe('getting an account back', () => {
  test(
    "a thief's five changes of password don't use up the notice of the reset",
    optional(async () => {
      const user = await robbed();
      for (let n = 0; n < 5; n++)
        await as(user, 'POST password', { current_password: PASSWORD, new_password: PASSWORD });
      await reset(await resetToken(user.email));
      expect(await service.deliverMail()).toMatchObject([{ text: expect.stringContaining('1 passkey') }]);
    }),
  );

  /** An account in which a thief has left all that they could. */
  async function robbed() {
    const user = await member();
    const [{ passkey }, identity] = [await steps.addPasskey(user), newIdentity()];
    await steps.link(user, identity);
    await service.deliverMail();
    return { ...user, passkey, identity };
  }

  test(
    'a reset keeps passkeys and providers, and its notice lists them',
    optional(async () => {
      const { email, passkey } = await robbed();
      await reset(await resetToken(email));
      const [notice] = await service.deliverMail();
      expect(notice.text).toContain('Passkeys and providers that still sign in: 1 passkey, work\n');
      expect(outcome(await steps.usePasskey(passkey))).toBe('200');
    }),
  );

  test(
    'with remove_methods it removes them, and leaves one-time codes on',
    optional(async () => {
      const user = await robbed();
      await steps.turnOnCodes(user);
      const body = { token: await resetToken(user.email), new_password: NEW_PASSWORD, remove_methods: true };
      expect(outcome(await send('POST password/reset', body))).toBe('204');
      expect((await service.deliverMail())[0].text).toContain(
        'Passkeys and providers that still sign in: none\n',
      );
      expect((await userNamed(user.email)).methods).toEqual({ totp: true, passkeys: 0, providers: [] });
      expect(outcome(await logIn(user.email, NEW_PASSWORD))).toBe('401 mfa_required');
    }),
  );

  test(
    'recoverUser leaves nothing to a thief who has changed the address',
    optional(async () => {
      const [user, thiefs] = [await robbed(), newEmail()];
      const { userId, email } = user;
      await changeEmail(user.access_token, thiefs);
      await verify(await tokenSentTo(thiefs));
      const { uri } = await steps.turnOnCodes(user);
      const [resetLink, mfaToken] = [await resetToken(thiefs), await steps.mfaTokenOf(thiefs)];

      const recovered = await service.admin('recoverUser', { userId, email });
      expect([recovered.user.email, recovered.user.emailVerified, recovered.user.methods]).toEqual([
        email,
        true,
        undefined,
      ]);
      const messages = await service.deliverMail();
      const toThief = messages.filter(({ to }) => to === thiefs);
      expect([toThief.map(linkIn), JSON.stringify(toThief).includes(email)]).toEqual([[undefined], false]);
      const tries = [
        await reset(resetLink),
        await steps.giveCode(mfaToken, codeAt(uri)),
        await logIn(user.username),
        await steps.usePasskey(user.passkey),
      ];
      expect(tries.map(({ body }) => body.error)).toEqual([
        'invalid_link',
        'sign_in_expired',
        'invalid_credentials',
        'invalid_credentials',
      ]);
      expect([await service.fateOf(user.refresh_token), await resetToken(thiefs)]).toEqual([
        'revoked',
        undefined,
      ]);
      expect((await useProvider(user.identity)).body.user_id).not.toBe(userId);

      const invitation = messages.find(linkIn);
      expect(invitation.text).toContain('have recovered your account');
      await reset(linkIn(invitation).token, OWNERS_PASSWORD);
      expect((await logIn(email, OWNERS_PASSWORD)).body.user_id).toBe(userId);
      expect(service.auditOf('user_recovered').at(-1)).toMatchObject({ userId });
    }),
  );

  test('one-time codes on an address that was never verified outlast a reset, and recoverUser mends that', async () => {
    await withSettings({ email: undefined })(async () =>
      steps.turnOnCodes((await signUp('squatted@example.com')).body),
    )();
    await optional(async () => {
      const { userId, email } = await userNamed('squatted@example.com');
      await reset(await resetToken(email), OWNERS_PASSWORD);
      expect(outcome(await logIn(email, OWNERS_PASSWORD))).toBe('401 mfa_required');
      await service.admin('recoverUser', { userId, email });
      await reset(await tokenSentTo(email), OWNERS_PASSWORD);
      expect(outcome(await logIn(email, OWNERS_PASSWORD))).toBe('200');
    })();
  });

  test(
    "recoverUser changes nothing for another's address or with no email, and lifts no ban",
    optional(async () => {
      const [{ userId, email, refresh_token }, other] = [await member(), await member()];
      expect(await service.admin('recoverUser', { userId, email: other.email })).toMatchObject({
        error: 'email_taken',
        error_description: expect.stringContaining(other.userId),
      });
      await service.deploy({ email: undefined });
      expect((await service.admin('recoverUser', { userId, email })).error).toBe('invalid_request');
      expect(await service.fateOf(refresh_token)).toBe('ok');
      await service.deploy();
      await service.admin('disableUser', { userId });
      expect((await service.admin('recoverUser', { userId, email })).user.disabled).toBe(true);
      expect(await tokenSentTo(email)).toBeUndefined();
    }),
  );

  test("after recoverUser, a migrated user's old password in the directory lets nobody in", async () => {
    await service.deploy({
      signInHookArn: undefined,
      authenticatorArn: 'arn:aws:lambda:us-east-1:000000000000:function:a',
    });
    service.intercept((call, proceed) =>
      call.service === 'lambda' ? json(200, { userId: 'u1', migrate: true }) : proceed(),
    );
    expect(outcome(await logIn('migrant'))).toBe('200');
    await service.admin('recoverUser', { userId: 'u1', email: newEmail() });
    expect(outcome(await logIn('migrant'))).toBe('401 invalid_credentials');
  });
});
