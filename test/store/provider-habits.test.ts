// Each habit here has been reported of a real provider. `provider.habits` has the scripted one take it up.

import { createHash, generateKeyPairSync } from 'node:crypto';
import { SignJWT, UnsecuredJWT } from 'jose';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { PRESET_ISSUERS } from '../../layers/core/contract/providers.ts';
import { outcome } from '../support/email-steps.ts';
import { providersKeys, strangersKey } from '../support/scripted-provider.ts';
import { CLIENT_SECRET, providerAt, useSignInService, withEveryMethod } from '../support/sign-in-steps.ts';

const ODD = { secretArn: 'odd-secret', clientId: 'shop_1' };
const ODD_SECRET = 'a+b/c%d=';
const TENANT = 'https://login.microsoftonline.com/7f3c/v2.0';
const steps = useSignInService(
  withEveryMethod({
    odd: providerAt('https://odd.example', ODD),
    burning: providerAt('https://burning.example'),
    blunt: providerAt('https://blunt.example'),
    pinned: providerAt('https://pinned.example', { clientAuthMethod: 'client_secret_basic' }),
    hmac: providerAt('https://hmac.example', { idTokenAlgorithm: 'HS256' }),
    bare: providerAt('https://bare.example', { askForEmail: false }),
    nameless: providerAt('https://nameless.example', { askForProfile: false }),
    realm: providerAt('https://id.example/o/shop'),
    google: providerAt(PRESET_ISSUERS.google),
    apple: providerAt(PRESET_ISSUERS.apple, { secretArn: 'apple-key', teamId: 'TEAM', keyId: 'KEY' }),
    microsoft: providerAt(PRESET_ISSUERS.microsoft),
    tenant: providerAt(TENANT),
  }),
);
const { service, provider, start, callback, visit, useProvider, newIdentity } = steps;

const FAILED = { error: 'provider_unavailable', hasSession: false };
const SIGNED_IN = { error: null, hasSession: true };
const stranger = strangersKey();

let firstLine;
beforeEach(() => {
  // Past the five minutes for which a discovery document is kept.
  service.advance(300);
  firstLine = service.logs.length;
  provider.exchanges.length = 0;
});
const logged = () =>
  service.logs
    .slice(firstLine)
    .map((line) => JSON.parse(line).error)
    .join('\n');

async function addressOf(identity, name = 'work') {
  const { body } = await useProvider(identity, name);
  const { email, emailVerified } = (await service.admin('findUser', { userId: body.user_id })).user;
  expect(emailVerified).toBe(email !== null);
  return email;
}

async function visitSignedWith(key, name, identity = newIdentity()) {
  const flow = await start(name);
  return callback(flow, provider.authorize(flow.url, identity, key));
}

const asJwt = (jwt) => new Response(jwt, { headers: { 'content-type': 'application/jwt' } });
const signed = async (claims, key, alg = 'RS256') =>
  asJwt(await new SignJWT(claims).setProtectedHeader({ alg }).sign(key));

describe('UserInfo', () => {
  const thin = (claims) => newIdentity({ email: undefined, email_verified: undefined, ...claims });
  const answering = (claims) => {
    provider.habits.userInfo = ({ sub }) => Response.json({ sub, ...claims });
  };
  const [A, B] = ['a', 'b'];

  test.each([
    ['nothing', {}, { email: A, email_verified: true }, A],
    ['nulls', { email: null, email_verified: null }, { email: A, email_verified: 'true' }, A],
    ['no flag', { email: A }, { email: A, email_verified: 'True' }, A],
    ['another address and no flag', { email: A }, { email: B, email_verified: true }, B],
    ['nothing', {}, { email: A, email_verified: 'false' }, null],
    ['nothing', {}, { email: A, email_verified: [true] }, null],
    ['nothing', {}, {}, null],
    ['only the address', { email: A }, { email_verified: true }, null],
    ['only the flag', { email_verified: true }, { email: A }, null],
    ['an unverified address', { email: A, email_verified: false }, { email: A, email_verified: true }, null],
  ])('beside an ID token with %s (%j) and %j gives the address %s', async (_what, token, info, expected) => {
    const emails = { [A]: steps.newEmail(), [B]: steps.newEmail() };
    const filled = (claims) => ({ ...claims, email: emails[claims.email] ?? claims.email });
    answering(filled(info));
    expect(await addressOf(thin(filled(token)))).toBe(emails[expected] ?? null);
  });

  test.each([
    [' Zoe@Bücher.example ', 'zoe@xn--bcher-kva.example'],
    ['oʼbrien@corp.example', null],
    ['\u200bceo@corp.example', null],
    ['\u212aim@corp.example', null],
    ['\u00a0cfo@corp.example', null],
  ])(
    'that vouches for %j gives the address %j, since a look-alike is another mailbox',
    async (email, expected) => {
      answering({ email, email_verified: true });
      expect(await addressOf(thin())).toBe(expected);
    },
  );

  test('that has the address of an account gives email_taken', async () => {
    answering({ email: (await steps.member()).email, email_verified: true });
    expect(outcome(await useProvider(thin()))).toBe('409 email_taken');
  });

  test.each([
    ['work', providersKeys.privateKey, 'RS256', undefined],
    ['hmac', Buffer.from(CLIENT_SECRET), 'HS256', ['HS256']],
  ])('may be signed, and must then be signed by %s', async (name, key, alg, algorithms) => {
    const email = steps.newEmail();
    provider.habits.metadata = { id_token_signing_alg_values_supported: algorithms };
    provider.habits.userInfo = ({ sub }) => signed({ sub, email, email_verified: true }, key, alg);
    expect(await visitSignedWith(key, name, thin())).toMatchObject(SIGNED_IN);
    expect((await visitSignedWith(key, name, thin())).error).toBe('email_taken');
    const wrong = name === 'work' ? stranger : Buffer.from('another secret');
    provider.habits.userInfo = ({ sub }) => signed({ sub, email: steps.newEmail() }, wrong, alg);
    expect(await visitSignedWith(key, name, thin())).toMatchObject(FAILED);
  });

  const VOUCHED = { email: 'victim@example.com', email_verified: true };
  test.each([
    ['is about someone else', () => Response.json({ ...VOUCHED, sub: 'other' }), /"sub" property value/],
    ['names nobody', () => Response.json(VOUCHED), /"sub" property must be/],
    ['is down', () => new Response('down', { status: 503 }), /status 503/],
    [
      'refuses the token',
      () =>
        new Response(null, { status: 401, headers: { 'www-authenticate': 'Bearer error="invalid_token"' } }),
      /status 401/,
    ],
    ['is broken', () => new Response('secret-text {'), /content-type/],
    [
      'is huge',
      ({ sub }) => Response.json({ ...VOUCHED, sub, picture: 'x'.repeat(1e6) }),
      /larger than 1 MB/,
    ],
    ['is an unsigned JWT', ({ sub }) => asJwt(new UnsecuredJWT({ ...VOUCHED, sub }).encode()), /"none"/],
  ])('that %s makes no account, and keeps no linked user out', async (_what, userInfo, cause) => {
    const [known, newcomer] = [thin(), thin()];
    const { user_id } = (await useProvider(known)).body;
    provider.habits.userInfo = userInfo;
    expect((await useProvider(known)).body.user_id).toBe(user_id);
    expect(outcome(await useProvider(newcomer))).toBe('502 provider_unavailable');
    expect(logged()).toMatch(cause);
    expect(logged()).toContain('set providers.work.askForEmail');
    expect(service.logs.join()).not.toMatch(/secret-tex|the-providers-access-token|victim/);
    answering({});
    expect((await useProvider(newcomer)).body.created).toBe(true);
  });

  test('that is down does not hold up linking', async () => {
    provider.fault = (step) => (step === 'userinfo' ? new Response(null, { status: 500 }) : undefined);
    expect(outcome(await steps.link(await steps.member(), thin()))).toBe('204');
  });

  test('is given up when its time is over', async () => {
    const timers = [];
    const spy = vi.spyOn(AbortSignal, 'timeout').mockImplementation((ms) => {
      timers.push(Object.assign(new AbortController(), { ms }));
      return timers.at(-1).signal;
    });
    onTestFinished(() => spy.mockRestore());
    let limit;
    provider.habits.userInfo = (_claims, { signal }) => {
      const timer = timers.find((each) => each.signal === signal);
      limit = timer.ms;
      timer.abort(new DOMException('Too slow', 'TimeoutError'));
      signal.throwIfAborted();
    };
    expect([await visit(thin()), limit]).toMatchObject([FAILED, 4000]);
    expect(logged()).toContain('timed out');
  });

  test('is not asked where it could add nothing, or without askForEmail', async () => {
    provider.habits.userInfo = () => new Response(null, { status: 500 });
    expect(await visit(newIdentity({ name: 'Ada' }))).toMatchObject(SIGNED_IN);
    expect(await visit(thin(), 'tenant')).toMatchObject(SIGNED_IN);
    expect(await visit(thin(), 'bare')).toMatchObject(SIGNED_IN);
    expect((await start('bare')).url.searchParams.get('scope')).toBe('openid');
    service.advance(300);
    provider.habits.metadata = { userinfo_endpoint: undefined };
    expect(await visit(thin())).toMatchObject(SIGNED_IN);
    expect(logged()).not.toContain('UserInfo');
  });
});

describe('the profile', () => {
  const PICTURE = 'https://cdn.example/ada.png';
  const NONE = { name: null, picture: null, locale: null };
  async function profileOf(signingIn) {
    const { user } = await service.admin('findUser', { userId: (await signingIn).body.user_id });
    return { name: user.name, picture: user.picture, locale: user.locale };
  }

  test.each([
    [
      { name: 'Ada L.', given_name: 'Ada', picture: PICTURE, locale: 'en_gb' },
      { name: 'Ada L.', picture: PICTURE, locale: 'en-GB' },
    ],
    [{ name: ' ', given_name: 'Ada', family_name: 'Lovelace' }, { name: 'Ada Lovelace' }],
    [{ name: ['Ada'], family_name: 'Lovelace', picture: { url: PICTURE }, locale: 7 }, { name: 'Lovelace' }],
    [{ name: 'A\u001b[2J', picture: 'http://cdn.example/a', locale: 'not a tag' }, {}],
    [{ name: 'Only@Example.com', email: 'only@example.com' }, {}],
    [{ name: `${'a'.repeat(199)}🇧🇷b`, picture: PICTURE + 'x'.repeat(3000) }, { name: 'a'.repeat(199) }],
  ])('of a new account is read from the ID token: %#', async (claims, expected) => {
    expect(await profileOf(useProvider(newIdentity(claims)))).toEqual({ ...NONE, ...expected });
  });

  test('is read from UserInfo once, and neither a later sign-in nor a link changes it', async () => {
    const identity = newIdentity();
    const userInfo = vi.fn(({ sub }) =>
      Response.json({ sub, name: 'Ada', locale: 'de', email: 'x@other.example' }),
    );
    provider.habits.userInfo = userInfo;
    expect(await addressOf(identity)).toBe(identity.email);
    const first = { ...NONE, name: 'Ada', locale: 'de' };
    expect(await profileOf(useProvider(identity))).toEqual(first);
    expect(userInfo).toHaveBeenCalledOnce();
    expect(await profileOf(useProvider({ ...identity, name: 'Eve', picture: PICTURE }))).toEqual(first);

    const other = newIdentity({ name: 'Eve' });
    expect(outcome(await steps.link(await steps.member(), other))).toBe('204');
    expect(await profileOf(useProvider(other))).toEqual(NONE);
  });

  test.each([
    ['is down', () => new Response(null, { status: 500 })],
    ['is about someone else', () => Response.json({ sub: 'other', name: 'Eve' })],
  ])('is done without if UserInfo %s', async (_what, userInfo) => {
    provider.habits.userInfo = userInfo;
    expect(await profileOf(useProvider(newIdentity()))).toEqual(NONE);
  });

  test('is not asked for without askForProfile, or where discovery does not offer it', async () => {
    const scopeAt = async (name) => (await start(name)).url.searchParams.get('scope');
    provider.habits.userInfo = ({ sub }) => Response.json({ sub, name: 'Ada' });
    expect(await scopeAt('nameless')).toBe('openid email');
    expect(await profileOf(useProvider(newIdentity(), 'nameless'))).toEqual(NONE);
    provider.habits.metadata = { scopes_supported: ['openid', 'email'] };
    expect(await scopeAt('work')).toBe('openid email');
  });

  test.each(['invalid_scope', 'invalid_request'])(
    'that is refused with %s is left out of one more flow, which is otherwise the same',
    async (error) => {
      const refuse = (flow, jar = flow.jar) =>
        callback({ ...flow, jar }, { error, state: flow.url.searchParams.get('state') });
      async function secondFlow() {
        const first = await start('work', { fresh: 'true', return_to: '/back' });
        expect((await refuse(first, [])).error).toBe('sign_in_expired');
        const { url, cookies } = await refuse(first);
        return { name: 'work', url, jar: cookies.map((line) => line.split(';')[0]) };
      }
      const flow = await secondFlow();
      expect(Object.fromEntries(flow.url.searchParams)).toMatchObject({
        scope: 'openid email',
        prompt: 'login',
      });
      const ended = await callback(flow, provider.authorize(flow.url, newIdentity()));
      expect([ended.hasSession, ended.url.pathname]).toEqual([true, '/back']);
      expect(await refuse(await secondFlow())).toMatchObject(FAILED);
    },
  );

  describe('that Apple posts', () => {
    const user = JSON.stringify({
      name: { firstName: 'Zoë', lastName: 'Posted' },
      email: 'ceo@corp.example',
    });
    const code_verifier = 'v'.repeat(43);
    const code_challenge = createHash('sha256').update(code_verifier).digest('base64url');
    const isStored = async () => JSON.stringify(await service.items()).includes('Posted');
    const deleted = (userId) => service.admin('deleteUser', { userId });
    beforeEach(() => {
      const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
      service.otherSecrets.set('apple-key', privateKey.export({ type: 'pkcs8', format: 'pem' }));
    });

    async function posted(identity, name = 'apple') {
      const flow = await start(name, { code_challenge });
      const form = new URLSearchParams({ ...provider.authorize(flow.url, identity), user });
      const { headers } = await steps.send('POST providers/{name}/callback', `${form}`, {
        headers: { 'content-type': 'application/x-www-form-urlencoded' },
        fields: { pathParameters: { name } },
      });
      expect(headers.location).not.toContain('Posted');
      const answer = new URL(headers.location).searchParams;
      const code = (await callback(flow, answer)).url.searchParams.get('baton_code');
      expect((await callback(flow, answer)).error).toBe('sign_in_expired');
      return { code, code_verifier };
    }

    test('gives the name and never the address, and goes with the account', async () => {
      expect((await start('apple')).url.searchParams.get('scope')).toBe('openid email name');
      const identity = newIdentity();
      const { user_id: userId } = (await steps.trade(await posted(identity))).body;
      expect((await service.admin('findUser', { userId })).user).toMatchObject({
        name: 'Zoë Posted',
        email: identity.email,
      });
      await steps.trade(await posted(identity));
      await deleted(userId);
      expect([await isStored(), service.logs.join().includes('Posted')]).toEqual([false, false]);
    });

    test('is not kept once the identity is linked, and counts for no other provider', async () => {
      await steps.as(await steps.member(), 'POST providers/{name}/link', await posted(newIdentity()), {
        fields: { pathParameters: { name: 'apple' } },
      });
      expect(await profileOf(steps.trade(await posted(newIdentity(), 'work')))).toEqual(NONE);
      expect(await isStored()).toBe(false);
    });

    test('waits a day for its own identity, if the first attempt makes no account', async () => {
      const [prompt, late] = [newIdentity(), newIdentity()];
      await posted(prompt);
      await posted(late);
      service.advance(24 * 3600 - 60);
      expect((await profileOf(useProvider(newIdentity(), 'apple'))).name).toBeNull();
      expect((await profileOf(useProvider(prompt, 'apple'))).name).toBe('Zoë Posted');
      service.advance(60);
      expect((await profileOf(useProvider(late, 'apple'))).name).toBeNull();
    });
  });
});

describe('the client secret', () => {
  const BOTH = { token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'] };
  const basicIn = ({ authorization = '' }) => atob(authorization.slice('Basic '.length));
  const TAKES = {
    form: ({ form, headers }) => form.client_secret === ODD_SECRET && !headers.authorization,
    'decoded Basic': ({ form, headers }) =>
      !form.client_secret &&
      `${new URLSearchParams(`x=${basicIn(headers)}`).get('x')}` === `shop_1:${ODD_SECRET}`,
    'undecoded Basic': ({ headers }) => basicIn(headers) === `shop_1:${ODD_SECRET}`,
  };
  const invalidClient = () => Response.json({ error: 'invalid_client' }, { status: 401 });
  const onlyBasic = ({ headers }) =>
    basicIn(headers) === `baton-client:${CLIENT_SECRET}` ? undefined : invalidClient();

  test.each([
    ['decoded Basic', BOTH, invalidClient],
    [
      'form',
      BOTH,
      () => new Response(null, { status: 401, headers: { 'www-authenticate': 'Basic realm="x"' } }),
    ],
    ['undecoded Basic', BOTH, () => Response.json({ error: 'unauthorized_client' }, { status: 400 })],
    [
      'form',
      { token_endpoint_auth_methods_supported: undefined },
      () => Response.json({ error: 'invalid_request' }),
    ],
  ])(
    'reaches a provider that takes only %s and lists %j, and at once the next time',
    async (way, metadata, refuse) => {
      service.otherSecrets.set(ODD.secretArn, ODD_SECRET);
      provider.habits = { metadata, refuseClient: (request) => (TAKES[way](request) ? undefined : refuse()) };
      expect(await visit(newIdentity(), 'odd')).toMatchObject(SIGNED_IN);
      provider.exchanges.length = 0;
      expect(await visit(newIdentity(), 'odd')).toMatchObject(SIGNED_IN);
      expect(provider.exchanges).toHaveLength(1);
    },
  );

  test('reaches a provider that answers the wrong way with invalid_grant', async () => {
    const badCode = () => Response.json({ error: 'invalid_grant' }, { status: 400 });
    provider.habits = { metadata: BOTH, refuseClient: (request) => onlyBasic(request) && badCode() };
    const { refuseClient } = provider.habits;
    for (let round = 0; round < 2; round++) {
      // A junk code, which anyone can send, must not settle on a way that never worked.
      provider.habits.refuseClient = (request) => refuseClient(request) ?? invalidClient();
      expect((await visit(newIdentity(), 'blunt')).hasSession).toBe(false);
      provider.habits.refuseClient = refuseClient;
      expect(await visit(newIdentity(), 'blunt')).toMatchObject(SIGNED_IN);
    }
  });

  test('needs clientAuthMethod where a refused try voids the code, as the log says', async () => {
    provider.habits = { metadata: BOTH, refuseClient: onlyBasic, voidsCodes: true };
    expect(await visit(newIdentity(), 'pinned')).toMatchObject(SIGNED_IN);
    expect(await visit(newIdentity(), 'burning')).toMatchObject(FAILED);
    expect(logged()).toMatch(/client_secret_post got invalid_client.*set providers.burning.clientAuthMethod/);
    expect(await visit(newIdentity(), 'burning')).toMatchObject(SIGNED_IN);
  });

  test('that is wrong is named as the cause, and is in no log', async () => {
    provider.habits.refuseClient = invalidClient;
    expect(await visit(newIdentity())).toMatchObject(FAILED);
    expect(logged()).toMatch(
      /post got invalid_client; client_secret_basic got invalid_client. Check the client id/,
    );
    expect(service.logs.join()).not.toContain(CLIENT_SECRET);
  });

  test.each([
    [500, 'server_error', 'provider_unavailable'],
    [429, 'slow_down', 'provider_unavailable'],
    [401, 'invalid_grant', 'sign_in_expired'],
  ])('is not sent again after a %i with %s', async (status, error, expected) => {
    provider.habits.refuseClient = () => Response.json({ error }, { status });
    expect([(await visit(newIdentity())).error, provider.exchanges.length]).toEqual([expected, 1]);
  });
});

describe('a token reply', () => {
  test.each([
    { scope: ['openid'] },
    { expires_in: '3600', token_type: 'BEARER' },
    { scope: null, expires_in: null, refresh_token: null, token_type: null, error: null },
    { refresh_token: '', expires_in: -1, token_type: undefined },
  ])('with %j signs in', async (tokens) => {
    provider.habits.tokens = tokens;
    expect(await visit(newIdentity())).toMatchObject(SIGNED_IN);
  });

  test.each([
    [{ id_token: undefined }, /"id_token"/],
    [{ id_token: null }, /"id_token"/],
    [{ access_token: 'secret-text\nmore' }, /"access_token"/],
  ])('with %j does not', async (tokens, cause) => {
    provider.habits.tokens = tokens;
    expect(await visit(newIdentity({ email: undefined }))).toMatchObject(FAILED);
    expect(logged()).toMatch(cause);
    expect(logged()).not.toContain('secret-text');
  });
});

describe('an ID token', () => {
  const secret = Buffer.from(CLIENT_SECRET);
  const publicKey = Buffer.from(providersKeys.publicKey.export({ type: 'spki', format: 'pem' }));

  test.each([[['ES256']], [['HS256', 'RS256']]])(
    'that is signed with the client secret needs idTokenAlgorithm, though discovery lists %j',
    async (algorithms) => {
      provider.habits.metadata = { id_token_signing_alg_values_supported: algorithms };
      expect(await visitSignedWith(secret, 'hmac')).toMatchObject(SIGNED_IN);
      for (const key of [secret, publicKey]) expect(await visitSignedWith(key, 'work')).toMatchObject(FAILED);
      expect(logged()).toContain('signed with "HS256". Set providers.work.idTokenAlgorithm');
    },
  );

  test.each([
    [secret, SIGNED_IN],
    [Buffer.from('another secret'), FAILED],
  ])(
    'under idTokenAlgorithm has signed UserInfo checked too, however its type is spelt',
    async (key, result) => {
      const identity = newIdentity({ email: undefined, email_verified: undefined });
      const claims = { sub: identity.sub, iss: 'https://hmac.example', aud: 'baton-client' };
      const jwt = await new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(key);
      provider.habits.userInfo = () => new Response(jwt, { headers: { 'content-type': 'Application/JWT' } });
      expect(await visitSignedWith(secret, 'hmac', identity)).toMatchObject(result);
    },
  );

  test('under idTokenAlgorithm passes with no other key, and meets every other check', async () => {
    for (const key of [Buffer.from('another secret'), publicKey, providersKeys.privateKey]) {
      expect(await visitSignedWith(key, 'hmac')).toMatchObject(FAILED);
    }
    for (const claims of [{ nonce: 'other' }, { aud: 'other' }, { exp: 1 }]) {
      expect(await visitSignedWith(secret, 'hmac', newIdentity(claims))).toMatchObject(FAILED);
    }
  });

  test('with no nonce is refused, and the log says why', async () => {
    expect(await visit(newIdentity({ nonce: undefined }))).toMatchObject(FAILED);
    expect(logged()).toContain("Baton can't use a provider that leaves the nonce out");
  });
});

describe('the log has both values of a mismatch in', () => {
  const OWN = 'https://id.example/o/shop';
  const BOTH = `expected "${OWN}" but got "${OWN}/"`;

  test('the discovery document', async () => {
    provider.habits.metadata = { issuer: `${OWN}/` };
    expect((await start('realm')).url.search).toBe('?baton_error=provider_unavailable');
    expect(logged()).toContain(`${BOTH}. providers.realm.issuer must be`);
  });

  test.each([
    [{ iss: `${OWN}/` }, BOTH],
    [{ aud: ['other'] }, 'expected "baton-client" but got ["other"]'],
  ])('an ID token with %j', async (claims, expected) => {
    expect(await visit(newIdentity(claims), 'realm')).toMatchObject(FAILED);
    expect(logged()).toContain(expected);
  });

  test('the callback, as short and plain text', async () => {
    for (const iss of [`${OWN}/`, `\u009b\n${'x'.repeat(999)}`]) {
      const flow = await start('realm');
      expect(await callback(flow, { ...provider.authorize(flow.url, newIdentity()), iss })).toMatchObject(
        FAILED,
      );
    }
    expect(logged()).toContain(BOTH);
    expect(logged()).toMatch(/but got "\?\\nx{252}$/m);
  });
});

describe('with its discovery document', () => {
  const MICROSOFT = 'https://login.microsoftonline.com';
  const ofTenant = (tid) => ({ tid, iss: `${MICROSOFT}/${tid}/v2.0` });
  const down = (step) => (step === 'discovery' ? new Response(null, { status: 404 }) : undefined);
  beforeEach(() => {
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    service.otherSecrets.set('apple-key', privateKey.export({ type: 'pkcs8', format: 'pem' }));
  });

  test.each([
    ['apple', 'https://appleid.apple.com/auth/authorize', {}],
    ['google', 'https://accounts.google.com/o/oauth2/v2/auth', {}],
    ['microsoft', `${MICROSOFT}/common/oauth2/v2.0/authorize`, ofTenant('other')],
    ['tenant', `${MICROSOFT}/7f3c/oauth2/v2.0/authorize`, ofTenant('7f3c')],
  ])('down, %s still signs in at %s', async (name, endpoint, claims) => {
    provider.fault = down;
    expect((await start(name)).url.href.split('?')[0]).toBe(endpoint);
    expect(await visit(newIdentity(claims), name)).toMatchObject(SIGNED_IN);
    expect(logged()).toContain('failed at discovery');
  });

  test('down, one tenant still admits no other', async () => {
    provider.fault = down;
    expect(await visit(newIdentity(ofTenant('other')), 'tenant')).toMatchObject(FAILED);
  });

  test('naming another issuer, Apple keeps its own', async () => {
    const iss = 'https://account.apple.com';
    provider.habits.metadata = { issuer: iss };
    expect(await visit(newIdentity(), 'apple')).toMatchObject(SIGNED_IN);
    expect(await visit(newIdentity({ iss }), 'apple')).toMatchObject(FAILED);
  });
});
