// The stand-in provider by itself, with a certified client library as the judge of its replies.
import { createServer, get } from 'node:http';
import * as openid from 'openid-client';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { Clock } from '../../tools/local/clock.ts';
import { listen } from '../../tools/local/loopback.ts';
import { StandInProvider } from '../../tools/local/provider/stand-in-provider.ts';
import { openSavedState } from '../../tools/local/saved-state.ts';

const REDIRECT_URI = 'http://localhost:5173/callback';
const VERIFIER = 'v'.repeat(43);

async function start(state = openSavedState()) {
  const [clock, lines] = [new Clock(state), []];
  const standIn = new StandInProvider({ state, clock, log: { runner: (line) => lines.push(line) } });
  const origin = await standIn.origin();
  const { clientSecret } = standIn;
  standIn.registrations = ['acme', 'other'].map((name) => ({
    name,
    issuer: `${origin}/${name}`,
    clientId: 'the client',
    clientSecret,
    redirectUri: REDIRECT_URI,
  }));
  return { standIn, origin, clock, lines, clientSecret };
}

const running = await start();
afterAll(() => running.standIn.close());

async function authorizeUrl(changed = {}, name = 'acme') {
  const query = new URLSearchParams({
    client_id: 'the client',
    redirect_uri: REDIRECT_URI,
    response_type: 'code',
    scope: 'openid email',
    state: 'a state',
    nonce: 'a nonce',
    code_challenge: await openid.calculatePKCECodeChallenge(VERIFIER),
    code_challenge_method: 'S256',
    ...changed,
  });
  return `${running.origin}/${name}/authorize?${query}`;
}

const submit = (url, form = { email: 'ada@example.com' }, headers = {}) =>
  fetch(url, { method: 'POST', body: new URLSearchParams(form), headers, redirect: 'manual' });
const answerIn = (reply) => new URL(reply.headers.get('location'));
const newCode = async () => answerIn(await submit(await authorizeUrl())).searchParams.get('code');

async function claimsOf(form, { name = 'acme', method = openid.ClientSecretPost } = {}) {
  const config = await openid.discovery(
    new URL(`${running.origin}/${name}`),
    'the client',
    { [openid.clockSkew]: running.clock.shiftMs / 1000 },
    method(running.clientSecret),
    { execute: [openid.allowInsecureRequests, openid.enableNonRepudiationChecks] },
  );
  const answer = answerIn(await submit(await authorizeUrl({}, name), form));
  const checks = {
    pkceCodeVerifier: VERIFIER,
    expectedState: 'a state',
    expectedNonce: 'a nonce',
    maxAge: 60,
  };
  const tokens = await openid.authorizationCodeGrant(config, answer, checks);
  expect(tokens.claims()).not.toHaveProperty('email');
  return {
    ...tokens.claims(),
    ...(await openid.fetchUserInfo(config, tokens.access_token, tokens.claims().sub)),
  };
}

async function redeem(code, changed = {}, name = 'acme') {
  const reply = await submit(`${running.origin}/${name}/token`, {
    grant_type: 'authorization_code',
    code,
    code_verifier: VERIFIER,
    redirect_uri: REDIRECT_URI,
    client_id: 'the client',
    client_secret: running.clientSecret,
    ...changed,
  });
  return (await reply.json()).error ?? 'tokens';
}

describe('an ID token, with UserInfo,', () => {
  test.each([
    ['form', openid.ClientSecretPost],
    ['header', openid.ClientSecretBasic],
  ])('is signed and dated, for a secret in the %s', async (_place, method) => {
    expect(await claimsOf({ email: ' Ada@example.com ' }, { method })).toMatchObject({
      email: 'Ada@example.com',
      email_verified: true,
      auth_time: expect.any(Number),
    });
  });

  test('says so if the address was marked as unverified', async () => {
    expect((await claimsOf({ email: 'ada@example.com', unverified: 'on' })).email_verified).toBe(false);
  });

  test('has a subject that depends only on the address and the name of the provider', async () => {
    const subjectOf = async (email, name) => (await claimsOf({ email }, { name })).sub;
    const ada = await subjectOf('ada@example.com');
    expect(await subjectOf('ADA@example.com')).toBe(ada);
    expect(await subjectOf('bob@example.com')).not.toBe(ada);
    expect(await subjectOf('ada@example.com', 'other')).not.toBe(ada);
  });
});

test("Apple's scope posts the name the first time, and never again", async () => {
  const url = await authorizeUrl({ scope: 'openid email name', response_mode: 'form_post' });
  const page = async () => (await submit(url, { email: 'grace.hopper@example.com' })).text();
  expect(await page()).toMatch(/name="user" value="[^"]*Grace[^"]*lastName[^"]*Hopper/);
  expect(await page()).not.toContain('Grace');
});

test('UserInfo takes only an access token', async () => {
  for (const authorization of ['', `Bearer ${await newCode()}`]) {
    expect((await fetch(`${running.origin}/acme/userinfo`, { headers: { authorization } })).status).toBe(401);
  }
});

describe('the token endpoint', () => {
  test.each([
    [{ client_secret: 'wrong' }, 'invalid_client'],
    [{ client_id: 'another' }, 'invalid_client'],
    [{ code_verifier: 'w'.repeat(43) }, 'invalid_grant'],
    [{ redirect_uri: `${REDIRECT_URI}/else` }, 'invalid_grant'],
    [{ grant_type: 'refresh_token' }, 'unsupported_grant_type'],
  ])('refuses %j', async (changed, error) => {
    expect(await redeem(await newCode(), changed)).toBe(error);
  });

  test("takes a code once, and not another provider's", async () => {
    const code = await newCode();
    expect([await redeem(code), await redeem(code)]).toEqual(['tokens', 'invalid_grant']);
    expect(await redeem(await newCode(), {}, 'other')).toBe('invalid_grant');
  });

  test("takes a code for ten minutes of the runner's clock", async () => {
    const [first, second] = [await newCode(), await newCode()];
    running.clock.advance(500);
    expect(await redeem(first)).toBe('tokens');
    running.clock.advance(100);
    expect(await redeem(second)).toBe('invalid_grant');
  });
});

describe('the sign-in page', () => {
  test.each([{ client_id: 'another' }, { redirect_uri: 'http://localhost:1/' }])(
    'sends the browser nowhere for %j',
    async (changed) => {
      const reply = await submit(await authorizeUrl(changed));
      expect([reply.status, reply.headers.get('location')]).toEqual([400, null]);
    },
  );

  test.each([
    [{ code_challenge_method: 'plain' }, undefined, 'invalid_request'],
    [{ response_type: 'token' }, undefined, 'unsupported_response_type'],
    [{ scope: 'email' }, undefined, 'invalid_scope'],
    [{ prompt: 'none' }, undefined, 'login_required'],
    [{}, { decline: '' }, 'access_denied'],
  ])('answers %j and %j with %s', async (changed, form, error) => {
    const { searchParams } = answerIn(await submit(await authorizeUrl(changed), form));
    expect(Object.fromEntries(searchParams)).toEqual({
      error,
      state: 'a state',
      iss: `${running.origin}/acme`,
    });
  });

  test('posts the answer under form_post', async () => {
    const page = await (await submit(await authorizeUrl({ response_mode: 'form_post' }))).text();
    expect(page).toContain(`<form method="post" action="${REDIRECT_URI}">`);
    expect(await redeem(/name="code" value="([^"]+)"/.exec(page)[1])).toBe('tokens');
  });

  test('shows what it was sent as text', async () => {
    const markup = '"><b>bold';
    for (const reply of [
      await fetch(await authorizeUrl({ login_hint: markup })),
      await submit(await authorizeUrl(), { email: markup }),
      await submit(await authorizeUrl({ response_mode: 'form_post', state: markup })),
    ]) {
      expect(await reply.text()).toContain('value="&#34;&#62;&#60;b&#62;bold"');
    }
  });

  test("takes no other site's form, and answers under no other name", async () => {
    const url = await authorizeUrl();
    expect((await submit(url, undefined, { origin: running.origin })).status).toBe(303);
    expect((await submit(url, undefined, { origin: 'https://other.example' })).status).toBe(403);
    const reply = await new Promise((resolve) => get(url, { headers: { host: 'other.example' } }, resolve));
    expect(reply.resume().statusCode).toBe(403);
  });
});

test('if its saved port is taken, it says so, and keeps that port for the next start', async () => {
  const other = await listen(createServer());
  onTestFinished(other.close);
  const state = openSavedState();
  state.set('provider-port', other.port);
  const { standIn, lines } = await start(state);
  await standIn.close();
  expect(lines).toEqual([expect.stringContaining(`port ${other.port} is in use`)]);
  expect(state.get('provider-port')).toBe(other.port);
});
