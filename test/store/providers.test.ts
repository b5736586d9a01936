import { generateKeyPairSync } from 'node:crypto';
import { jwtVerify } from 'jose';
import { describe, expect, test } from 'vitest';
import { PRESET_ISSUERS } from '../../layers/core/contract/providers.ts';
import { outcome } from '../support/email-steps.ts';
import { payloadOf } from '../support/events.ts';
import { withEmail } from '../support/mail.ts';
import { NEW_PASSWORD } from '../support/password.ts';
import { strangersKey } from '../support/scripted-provider.ts';
import {
  APP,
  CLIENT_SECRET,
  codeAt,
  PUBLIC_URL,
  providerAt,
  useSignInService,
  withEveryMethod,
} from '../support/sign-in-steps.ts';

const APPLE_KEY = 'arn:aws:secretsmanager:us-east-1:000000000000:secret:apple';
const steps = useSignInService(
  withEveryMethod({
    closed: providerAt('https://basic.example', { signUp: false }),
    google: providerAt(PRESET_ISSUERS.google),
    apple: providerAt(PRESET_ISSUERS.apple, { secretArn: APPLE_KEY, teamId: 'TEAM', keyId: 'KEY' }),
    office: providerAt(PRESET_ISSUERS.microsoft),
  }),
);
const { service, provider, start, callback, visit, handOver, trade, useProvider, newIdentity, link, unlink } =
  steps;

const userOf = async ({ body }) => (await service.admin('findUser', { userId: body.user_id })).user;
const askedIn = ({ url }) => Object.fromEntries(url.searchParams);
const CHALLENGE = { code_challenge: 'c'.repeat(43) };

describe('a flow', () => {
  test('has PKCE, state and nonce, takes its redirect URI from the settings, and ends in cookies', async () => {
    const flow = await start(
      'work',
      { return_to: '/notes?a=1#top' },
      { host: 'other.example', 'x-forwarded-host': 'other.example' },
    );
    expect(askedIn(flow)).toEqual({
      client_id: 'baton-client',
      response_type: 'code',
      redirect_uri: `${PUBLIC_URL}/auth/providers/work/callback`,
      scope: 'openid email profile',
      max_age: '31536000',
      state: expect.stringMatching(/^btt1_/),
      nonce: expect.stringMatching(/^.{43}$/),
      code_challenge: expect.stringMatching(/^.{43}$/),
      code_challenge_method: 'S256',
    });
    expect(flow.reply.cookies).toEqual([
      expect.stringMatching(/^__Host-baton-flow-.*HttpOnly; Secure; SameSite=Lax$/),
    ]);
    const end = await callback(flow, provider.authorize(flow.url, newIdentity()));
    expect(end).toMatchObject({
      status: 303,
      hasSession: true,
      headers: { location: `${PUBLIC_URL}/notes?a=1#top` },
    });
    expect(end.cookies.at(-1)).toMatch(/^__Host-baton-flow-[\w-]+=; Max-Age=0/);

    const { form } = provider.exchanges.at(-1);
    expect(form.client_secret).toBe(CLIENT_SECRET);
    const written = JSON.stringify([await service.items(), service.logs]);
    const secrets = [
      form.code,
      form.code_verifier,
      askedIn(flow).nonce,
      askedIn(flow).state,
      flow.jar[0].split('=')[1],
    ];
    for (const secret of [...secrets, CLIENT_SECRET, 'the-providers-access-token'])
      expect(written).not.toContain(secret);
  });

  test('is refused in another browser, at another provider and when replayed, and still leads back', async () => {
    const [flow, strangers] = [await start('work', { return_to: `${APP}/in` }), await start()];
    const answer = provider.authorize(flow.url, newIdentity());
    const forged = `${flow.jar[0].split('=')[0]}=${strangers.jar[0].split('=')[1]}`;
    const refused = { hasSession: false, headers: { location: `${APP}/in?baton_error=sign_in_expired` } };
    for (const wrong of [{ jar: [] }, { jar: strangers.jar }, { jar: [forged] }, { name: 'google' }]) {
      expect(await callback({ ...flow, ...wrong }, answer)).toMatchObject(refused);
    }
    const twice = await Promise.all([callback(flow, answer), callback(flow, answer)]);
    expect(twice.map(({ hasSession }) => hasSession).sort()).toEqual([false, true]);
    expect(await callback(flow, answer)).toMatchObject(refused);
    expect(outcome(await callback(flow, { ...answer, state: 'unknown' }))).toBe('401 sign_in_expired');
  });

  test("refuses another flow's code, and a callback after 15 minutes", async () => {
    const [own, stolen, late] = [await start(), await start(), await start()];
    const { code } = provider.authorize(stolen.url, newIdentity());
    expect((await callback(own, { code, state: askedIn(own).state })).error).toBe('sign_in_expired');
    service.advance(15 * 60);
    expect((await callback(late, provider.authorize(late.url, newIdentity()))).error).toBe('sign_in_expired');
  });

  test('in two tabs at once gives both a session of one new account', async () => {
    for (const identity of [newIdentity(), newIdentity({ email: undefined })]) {
      const replies = await Promise.all([useProvider(identity), useProvider(identity)]);
      expect(replies.map(outcome)).toEqual(['200', '200']);
      expect(replies[0].body.user_id).toBe(replies[1].body.user_id);
    }
  });

  test('keeps at most eight cookies in the jar', async () => {
    const cookies = Array.from({ length: 9 }, (_, index) => `__Host-baton-flow-${index}=x`);
    const reply = await steps.send('GET providers/{name}', undefined, {
      cookies,
      fields: { pathParameters: { name: 'work' } },
    });
    expect(reply.cookies.slice(1).map((line) => line.split(';')[0])).toEqual([
      '__Host-baton-flow-0=',
      '__Host-baton-flow-1=',
    ]);
  });

  test.each([
    ['access_denied', 'access_denied'],
    ['user_cancelled_authorize', 'access_denied'],
    ['<b>\n', 'provider_unavailable'],
  ])('that the provider ends with %j leads back with %s', async (error, expected) => {
    const flow = await start();
    expect(await callback(flow, { error, state: askedIn(flow).state })).toMatchObject({
      error: expected,
      hasSession: false,
    });
    expect(service.logs.join()).not.toContain('<b>');
  });

  test('of a user with codes on ends in an mfa_token, out of the sight of servers', async () => {
    const [member, identity] = [await steps.member(), newIdentity()];
    await link(member, identity);
    const { uri } = await steps.turnOnCodes(member);
    const { url, hasSession } = await visit(identity);
    expect([hasSession, url.search]).toEqual([false, '?baton_error=mfa_required']);
    const { cookies } = await steps.giveCode(url.hash.replace('#mfa_token=', ''), codeAt(uri));
    expect(cookies.join()).toMatch(/baton-refresh=btr1_/);
  });

  test.each([
    ['a typed link', {}, { 'sec-fetch-site': 'none' }, undefined],
    [
      "the app's own page",
      { ...CHALLENGE, return_to: APP },
      { 'sec-fetch-site': 'cross-site', referer: `${APP}/` },
      undefined,
    ],
    ['a request for a fresh sign-in', { fresh: 'true' }, { 'sec-fetch-site': 'same-origin' }, 'login'],
    ['another site', {}, { 'sec-fetch-site': 'cross-site', referer: 'https://other.example/' }, 'login'],
    ['a mailed challenge', CHALLENGE, { 'sec-fetch-site': 'none' }, 'login'],
    [
      'an app',
      { ...CHALLENGE, return_to: 'com.example.app://callback' },
      { 'sec-fetch-site': 'same-origin' },
      'login',
    ],
  ])(
    'from %s has the provider ask the person only if they may not have asked',
    async (_from, query, headers, prompt) => {
      expect(askedIn(await start('work', query, headers)).prompt).toBe(prompt);
    },
  );
});

describe('return_to', () => {
  test.each([
    '//other.example',
    '/\\other.example',
    '/\t/other.example',
    '/.//other.example',
    `${APP}//other.example`,
    'https://other.example',
    `${APP}.other.example`,
    `${APP}@other.example`,
    'https://user@app.example.com',
    'http://app.example.com',
    `blob:${APP}/x`,
    'javascript:alert(1)',
    'com.other.app://callback',
    'notes',
    `/${'a'.repeat(2048)}`,
  ])('refuses %j', async (return_to) => {
    const { reply } = await start('work', { return_to, ...CHALLENGE });
    expect(reply).toMatchObject({
      status: 400,
      cookies: [],
      body: { error_description: expect.stringMatching(/^return_to/) },
    });
  });

  test("takes an app's scheme only with a challenge, and drops an earlier result", async () => {
    const return_to = 'com.example.app://callback/done?baton_error=old&tab=2';
    expect(outcome((await start('work', { return_to })).reply)).toBe('400 invalid_request');
    const { url, hasSession } = await visit(newIdentity(), 'work', { return_to, ...CHALLENGE });
    expect([hasSession, url.href]).toEqual([
      false,
      expect.stringMatching(/^com.example.app:\/\/callback\/done\?tab=2&baton_code=btt1_[\w-]+$/),
    ]);
  });

  test('is not followed for an unknown provider', async () => {
    expect(outcome((await start('constructor')).reply)).toBe('404 method_not_found');
  });
});

test('a hand-over code needs its verifier, works once, and lasts five minutes', async () => {
  const [first, late] = [await handOver(newIdentity()), await handOver(newIdentity())];
  expect(outcome(await trade({ ...first, code_verifier: late.code_verifier }))).toBe('401 sign_in_expired');
  service.advance(299);
  expect((await Promise.all([trade(first), trade(first)])).map(outcome).sort()).toEqual([
    '200',
    '401 sign_in_expired',
  ]);
  service.advance(1);
  expect(outcome(await trade(late))).toBe('401 sign_in_expired');
});

describe('a provider that fails gives a clear error and no session:', () => {
  const FAILED = { error: 'provider_unavailable', hasSession: false };

  test.each([
    ['another nonce', { nonce: 'other' }],
    ['no nonce', { nonce: undefined }],
    ['another audience', { aud: 'other' }],
    ['another issuer', { iss: 'https://basic.example' }],
    ['an expiry in the past', { exp: 1 }],
    ['no subject', { sub: undefined }],
    ['an empty subject', { sub: '' }],
    ['a huge subject', { sub: 'x'.repeat(256) }],
    ['a time that is none', { auth_time: 'now' }],
  ])('an ID token with %s', async (_what, claims) =>
    expect(await visit(newIdentity(claims))).toMatchObject(FAILED),
  );

  test('an ID token that a stranger signed', async () => {
    const flow = await start();
    expect(await callback(flow, provider.authorize(flow.url, newIdentity(), strangersKey()))).toMatchObject(
      FAILED,
    );
  });

  const FAULTS = [
    ['no connection', () => Promise.reject(new TypeError('fetch failed'))],
    ['a 500', () => new Response('down', { status: 500 })],
    ['broken JSON', () => new Response('secret-text {', { headers: { 'content-type': 'application/json' } })],
    ['an empty object', () => Response.json({})],
  ];
  test.each(['discovery', 'token', 'jwks'].flatMap((step) => FAULTS.map((fault) => [step, ...fault])))(
    'at %s, %s',
    async (step, _what, fault) => {
      service.advance(300);
      provider.fault = (asked) => (asked === step ? fault() : undefined);
      if (step === 'discovery')
        expect((await start()).url.href).toBe(`${PUBLIC_URL}/?baton_error=provider_unavailable`);
      else expect(await visit(newIdentity())).toMatchObject(FAILED);
      expect(service.logs.findLast((line) => line.includes('Request failed'))).toMatch(
        /The provider work failed at/,
      );
      expect(service.logs.join()).not.toContain('secret-tex');
    },
  );
});

describe('a new identity', () => {
  test('gets an account with its verified address, and keeps it when the address changes', async () => {
    const identity = newIdentity({ email: 'New.Person@Example.com' });
    const user = await userOf(await useProvider(identity));
    expect(user).toMatchObject({
      username: 'new.person@example.com',
      email: 'new.person@example.com',
      emailVerified: true,
    });
    expect((await useProvider({ ...identity, email: 'moved@example.com' })).body.user_id).toBe(user.userId);
    expect(outcome(await steps.reset(await steps.resetToken(user.email)))).toBe('204');
    expect((await steps.logIn(user.email, NEW_PASSWORD)).body.user_id).toBe(user.userId);
    expect((await useProvider(identity)).body.user_id).toBe(user.userId);
  });

  test('is told that its account is new, in the first reply that has a session', async () => {
    const [identity, member, linked] = [newIdentity(), await steps.member(), newIdentity()];
    await link(member, linked);
    const replies = [await useProvider(identity), await useProvider(identity), await useProvider(linked)];
    expect(replies.map(({ body }) => body.created)).toEqual([true, undefined, undefined]);
    const asPage = { headers: { origin: APP, 'content-type': 'application/json' } };
    const { body } = await trade(await handOver(newIdentity()), { transport: 'cookie' }, asPage);
    expect(body.created).toBe(true);
  });

  test.each([
    [599, true],
    [600, undefined],
  ])('whose first try stored the account and failed is told %i s later: %s', async (seconds, created) => {
    const identity = newIdentity();
    const first = await handOver(identity);
    const isQuery = ({ operation }) => operation === 'Query';
    const failed = await service.atCall(
      1,
      isQuery,
      () => Promise.reject(new Error('down')),
      () => trade(first),
    );
    expect(failed.result.status).toBeGreaterThanOrEqual(500);
    service.advance(seconds);
    const replies = [await useProvider(identity), await useProvider(identity)];
    expect(replies.map(({ status, body }) => [status, body.created])).toEqual([
      [200, created],
      [200, undefined],
    ]);
  });

  test('never takes over the account that has its address', async () => {
    for (const { email, userId } of [await steps.member(), await steps.newcomer()]) {
      expect(outcome(await useProvider(newIdentity({ email })))).toBe('409 email_taken');
      const apart = await userOf(await useProvider(newIdentity({ email, email_verified: false })));
      expect(apart).toMatchObject({ username: expect.stringMatching(/^work-/), email: null });
      expect((await service.admin('findUser', { userId })).user.methods).toBeUndefined();
    }
  });

  test('is not kept out by an account that has its address only as a name', async () => {
    const { userId, email, verifyToken } = await steps.newcomer();
    await steps.verify(verifyToken);
    await service.admin('setEmail', { userId, email: steps.newEmail(), verified: true });
    const user = await userOf(await useProvider(newIdentity({ email })));
    expect(user).toMatchObject({ username: expect.stringMatching(/^work-/), email, emailVerified: true });
  });

  test('is not the same subject at another issuer, and gets no account without signUp', async () => {
    const identity = newIdentity();
    await useProvider(identity);
    expect(outcome(await useProvider(identity, 'closed'))).toBe('403 identity_not_linked');
    expect(provider.exchanges.at(-1).headers.authorization).toMatch(/^Basic /);
  });

  test("carries the provider's own time of sign-in, and none from the future", async () => {
    const now = Math.floor(Date.now() / 1000);
    const timeFor = async (auth_time) =>
      payloadOf((await useProvider(newIdentity({ auth_time }))).body.access_token).auth_time;
    expect([await timeFor(now - 9999), await timeFor(now + 9999)]).toEqual([now - 9999, now]);
  });
});

describe('linking', () => {
  test('joins an identity to one account at a time, until it is unlinked', async () => {
    const [ann, bob, identity] = [await steps.member(), await steps.member(), newIdentity()];
    expect([await link(ann, identity, 'closed'), await link(ann, identity, 'closed')].map(outcome)).toEqual([
      '204',
      '204',
    ]);
    expect((await steps.methodsOf(ann)).providers).toContainEqual({
      name: 'closed',
      linked: true,
      email: identity.email,
    });
    expect((await useProvider(identity, 'closed')).body.user_id).toBe(ann.userId);
    expect(outcome(await link(bob, identity, 'closed'))).toBe('409 identity_taken');
    expect(outcome(await link(ann, newIdentity(), 'closed'))).toBe('409 identity_taken');
    expect([await unlink(ann, 'closed'), await unlink(ann, 'closed')].map(outcome)).toEqual([
      '204',
      '404 method_not_found',
    ]);
    expect(outcome(await useProvider(identity, 'closed'))).toBe('403 identity_not_linked');
    expect(outcome(await link(bob, identity, 'closed'))).toBe('204');
  });

  test('by two users at once gives the identity to one', async () => {
    const [ann, bob, identity] = [await steps.member(), await steps.member(), newIdentity()];
    expect((await Promise.all([link(ann, identity), link(bob, identity)])).map(outcome).sort()).toEqual([
      '204',
      '409 identity_taken',
    ]);
  });

  test("refuses another provider's code, and an import refuses an identity that is linked", async () => {
    const [member, identity] = [await steps.member(), newIdentity()];
    const fields = { pathParameters: { name: 'google' } };
    expect(
      outcome(await steps.as(member, 'POST providers/{name}/link', await handOver(identity), { fields })),
    ).toBe('401 sign_in_expired');
    const identities = [{ provider: 'work', issuer: 'https://work.example', subject: identity.sub }];
    const again = {
      users: [{ userId: member.userId, username: member.username, passwordHash: null, identities }],
    };
    expect((await service.admin('importUsers', again)).results[0].reason).toMatch(/already stored without/);
    await link(member, identity);
    expect((await service.admin('importUsers', again)).results[0].status).toBe('exists');
    for (const dryRun of [true, false]) {
      const { results } = await service.admin('importUsers', {
        users: [{ username: 'rival', passwordHash: null, identities }],
        dryRun,
      });
      expect(results).toEqual([
        { status: 'refused', reason: 'Another account has linked one of the identities.' },
      ]);
    }
  });
});

describe('the presets', () => {
  const isVouchedFor = async (name, claims) =>
    (await userOf(await useProvider(newIdentity(claims), name))).emailVerified;

  test('Google answers only for the addresses that it hosts', async () => {
    expect(askedIn(await start('google', { fresh: 'true' })).prompt).toBe('select_account');
    expect(await isVouchedFor('google', { email: 'someone@gmail.com' })).toBe(true);
    expect(await isVouchedFor('google', { hd: 'example.com' })).toBe(true);
    expect(await isVouchedFor('google', {})).toBe(false);
  });

  test("Microsoft's tenants are issuers of their own, and answer for an address only by xms_edov", async () => {
    const of = (tid, claims) => ({ tid, iss: `https://login.microsoftonline.com/${tid}/v2.0`, ...claims });
    expect(await isVouchedFor('office', of('a'))).toBe(false);
    expect(await isVouchedFor('office', of('a', { xms_edov: '1' }))).toBe(true);
    const [one, other] = [
      await useProvider(of('a', { sub: 'x' }), 'office'),
      await useProvider(of('b', { sub: 'x' }), 'office'),
    ];
    expect(new Set([one, other].map(({ body }) => body.user_id ?? one.body.user_id)).size).toBe(2);
    expect((await visit(of('a', { sub: 'x', tid: 'b' }), 'office')).error).toBe('provider_unavailable');
  });

  test('Apple posts its callback with no cookie, and gets a client secret that is signed from the key', async () => {
    const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    service.otherSecrets.set(APPLE_KEY, 'not a key');
    expect((await start('apple')).url.search).toBe('?baton_error=provider_unavailable');
    service.otherSecrets.set(APPLE_KEY, privateKey.export({ type: 'pkcs8', format: 'pem' }));
    const flow = await start('apple');
    expect(flow.url.search).toMatch(/scope=openid%20email.*response_mode=form_post/);

    const form = new URLSearchParams({
      ...provider.authorize(flow.url, newIdentity({ email_verified: 'true' })),
      user: '{"name":1}',
    });
    const posted = await steps.send('POST providers/{name}/callback', `${form}`, {
      headers: {
        'content-type': 'application/x-www-form-urlencoded',
        origin: PRESET_ISSUERS.apple,
        'sec-fetch-site': 'cross-site',
      },
      fields: { pathParameters: { name: 'apple' } },
    });
    expect(posted).toMatchObject({ status: 303, cookies: [] });
    expect(posted.headers.location).toMatch(
      /^https:\/\/auth.example.com\/auth\/providers\/apple\/callback\?code=[\w-]+&state=[\w-]+$/,
    );
    expect((await callback(flow, new URL(posted.headers.location).searchParams)).hasSession).toBe(true);
    const expected = { issuer: 'TEAM', subject: 'baton-client', audience: PRESET_ISSUERS.apple };
    const { protectedHeader } = await jwtVerify(
      provider.exchanges.at(-1).form.client_secret,
      publicKey,
      expected,
    );
    expect(protectedHeader).toEqual({ alg: 'ES256', kid: 'KEY' });
  });
});

test('under email.required, only a vouched address signs up, and signups from one address meet their limit', async () => {
  await service.deploy({ ...withEmail({ required: true }), guessLimits: { signupsPerAddress: 2 } });
  const signUp = async (claims) =>
    outcome(await trade(await handOver(newIdentity(claims)), {}, { ip: '203.0.113.5' }));
  expect([await signUp({ email_verified: false }), await signUp(), await signUp()]).toEqual([
    '403 email_unverified',
    '200',
    '429 too_many_attempts',
  ]);
});
