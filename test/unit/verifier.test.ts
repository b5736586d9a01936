import { createHmac } from 'node:crypto';
import { exportSPKI } from 'jose';
import { beforeEach, describe, expect, test } from 'vitest';
import { createVerifier, VerificationError } from '../../client/verify.ts';
import { newKey, useIssuer } from '../support/issuer.ts';

const issuer = useIssuer();
let verifier;
beforeEach(() => {
  verifier = createVerifier({
    issuer: issuer.url,
    audience: 'baton',
    allowedOrigins: ['https://app.example.com'],
  });
});

const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');
const unsigned = (alg) => `${encode({ alg, kid: 'first', typ: 'at+jwt' })}.${encode(issuer.payload())}`;

async function expectInvalid(token, cause) {
  const error = await verifier.verify(await token).catch((refusal) => refusal);
  expect(error).toBeInstanceOf(VerificationError);
  expect(error).toMatchObject({ code: 'invalid_token', status: 401, message: expect.stringMatching(cause) });
  expect(JSON.stringify([error.message, error.cause])).not.toMatch(/alice|eyJ/);
}

test.each(['RS256', 'ES256', 'EdDSA'])('a token signed with %s gives its session', async (alg) => {
  const key = await newKey('other', alg);
  issuer.published.push(key);
  const token = await issuer.sign({ roles: ['editor'] }, { key });
  expect(await verifier.verify(token)).toEqual({
    userId: 'alice',
    sessionId: 'a'.repeat(32),
    claims: { roles: ['editor'] },
    expiresAt: Date.now() / 1000 + 300,
  });
});

test('one request cannot change the session that the next is given', async () => {
  const { claims } = await verifier.verify(await issuer.sign({ roles: ['editor'] }));
  expect(() => claims.roles.push('admin')).toThrow(TypeError);
});

test('requiredClaims guards a token and a request alike', async () => {
  const requiring = (requiredClaims) =>
    createVerifier({ issuer: issuer.url, audience: 'baton', requiredClaims });
  const { verify } = requiring({ role: { anyOf: ['owner', 'admin'] } });
  expect((await verify(await issuer.sign({ role: 'admin' }))).userId).toBe('alice');
  const token = await issuer.sign({ role: 'guest' });
  for (const input of [token, { method: 'GET', headers: { authorization: `Bearer ${token}` } }])
    await expect(verify(input)).rejects.toMatchObject({ code: 'insufficient_scope', status: 403 });
  expect(() => requiring({ role: undefined })).toThrow(/requiredClaims.role must be/);
});

describe('the verifier refuses', () => {
  test('alg: none', () => expectInvalid(`${unsigned('none')}.`, /not signed/));

  test('an HMAC made with the public key', async () => {
    for (const secret of [await exportSPKI(issuer.key.publicKey), JSON.stringify(issuer.key.jwk)]) {
      const input = unsigned('HS256');
      const mac = createHmac('sha256', secret).update(input).digest('base64url');
      await expectInvalid(`${input}.${mac}`, /not signed/);
    }
  });

  test('a shared secret, even one that the issuer publishes', async () => {
    issuer.published = [issuer.key, { jwk: { kty: 'oct', kid: 'shared', alg: 'HS256', k: 'A'.repeat(43) } }];
    const key = { kid: 'shared', alg: 'HS256', privateKey: new Uint8Array(32) };
    await expectInvalid(issuer.sign({}, { key }), /does not publish/);
  });

  test('a key embedded in the header', async () => {
    const key = await newKey('first');
    await expectInvalid(issuer.sign({}, { key, jwk: key.jwk }), /not signed/);
  });

  test('a key that the header names by URL, which it never fetches', async () => {
    const key = await newKey('elsewhere');
    const url = `${issuer.url}/elsewhere`;
    await expectInvalid(issuer.sign({}, { key, jku: url, x5u: url }), /does not publish/);
    expect(issuer.fetches).toEqual(['/.well-known/jwks.json']);
  });

  test('a token that names no key', () => expectInvalid(issuer.sign({}, { kid: undefined }), /names no key/));

  test('a changed payload', async () => {
    const [header, , signature] = (await issuer.sign()).split('.');
    await expectInvalid([header, encode(issuer.payload({ sub: 'bob' })), signature].join('.'), /not signed/);
  });

  test('a wrong type', async () => {
    for (const typ of ['JWT', undefined]) await expectInvalid(issuer.sign({}, { typ }), /"typ"/);
  });

  test('a wrong issuer', async () => {
    for (const iss of [`${issuer.url}/other`, undefined]) await expectInvalid(issuer.sign({ iss }), /"iss"/);
  });

  test('a wrong audience', async () => {
    for (const aud of ['other', undefined]) await expectInvalid(issuer.sign({ aud }), /"aud"/);
  });

  test('a missing expiry', () => expectInvalid(issuer.sign({ exp: undefined }), /lacks .* exp/));

  test.each(['sub', 'sid', 'cv', 'iat'])('a missing %s', (name) =>
    expectInvalid(issuer.sign({ [name]: undefined }), /lacks/),
  );

  test('a token that is not valid yet', () =>
    expectInvalid(issuer.sign({ nbf: Date.now() / 1000 + 6 }), /"nbf"/));

  test('an expired token, after 5 s of skew, whether it has seen it before or not', async () => {
    const [seen, unseen] = [await issuer.sign({ exp: Date.now() / 1000 + 60 }), await issuer.sign()];
    issuer.advance(64.999);
    await verifier.verify(seen);
    issuer.advance(0.001);
    await expectInvalid(seen, /expired/);
    issuer.advance(240);
    await expectInvalid(unseen, /expired/);
  });

  test('an oversized token, before it fetches any key', async () => {
    await expectInvalid(issuer.sign({ padding: 'a'.repeat(8192) }), /longer than 8192/);
    expect(issuer.fetches).toEqual([]);
  });
});

describe('a request', () => {
  const outcomeOf = (request) =>
    verifier.verify(request).then(
      ({ userId }) => userId,
      ({ code, status }) => `${status} ${code}`,
    );
  const cookie = async (changes) => `theme=dark; __Host-baton-access=${await issuer.sign(changes)}`;

  test.each([
    ['the Fetch API', (headers) => new Request('https://api.example.com', { headers })],
    ['Node', (headers) => ({ method: 'GET', headers })],
  ])(
    'of %s passes with the header alone or the cookie alone, and the header wins',
    async (_kind, request) => {
      const authorization = `bearer  ${await issuer.sign({ sub: 'bob' })}`;
      expect(await outcomeOf(request({ authorization }))).toBe('bob');
      expect(await outcomeOf(request({ cookie: await cookie() }))).toBe('alice');
      expect(await outcomeOf(request({ authorization, cookie: await cookie() }))).toBe('bob');
      expect(await outcomeOf(request({ authorization: 'Basic YTpi' }))).toBe('401 invalid_token');
      for (const broken of ['Bearer', 'Bearer junk']) {
        expect(await outcomeOf(request({ authorization: broken, cookie: await cookie() }))).toBe(
          '401 invalid_token',
        );
      }
      expect(await outcomeOf(request({}))).toBe('401 missing_token');
    },
  );

  test.each([
    ['POST', { 'sec-fetch-site': 'same-origin' }, 'alice'],
    ['POST', { 'sec-fetch-site': 'cross-site', origin: 'https://app.example.com' }, 'alice'],
    ['POST', {}, 'alice'],
    ['GET', { 'sec-fetch-site': 'cross-site' }, 'alice'],
    ['POST', { 'sec-fetch-site': 'same-site', origin: 'https://blog.example.com' }, '403 cross_site_request'],
    ['DELETE', { origin: 'https://app.example.com.example.net' }, '403 cross_site_request'],
    ['POST', { origin: 'null' }, '403 cross_site_request'],
    ['GET', { upgrade: 'WebSocket', origin: 'https://example.net' }, '403 cross_site_request'],
    ['GET', { upgrade: 'websocket', origin: 'https://chat.example.com', host: 'chat.example.com' }, 'alice'],
    ['GET', { upgrade: 'websocket', origin: 'http://localhost:3000', host: 'localhost:3000' }, 'alice'],
    ['POST', { origin: 'https://chat.example.com', host: 'chat.example.com' }, 'alice'],
    ['POST', { origin: 'http://chat.example.com', host: 'chat.example.com' }, '403 cross_site_request'],
    ['POST', { origin: 'https://chat.example.com:8443', host: 'chat.example.com' }, '403 cross_site_request'],
    [
      'POST',
      { origin: 'https://a.example', host: 'a.example', 'sec-fetch-site': 'cross-site' },
      '403 cross_site_request',
    ],
    ['POST', { authorization: 'Basic YTpi' }, 'alice'],
    ['POST', { authorization: 'Negotiate YTpi' }, 'alice'],
    ['POST', { authorization: 'Basic YTpi', origin: 'https://example.net' }, '403 cross_site_request'],
    [undefined, { origin: 'https://example.net' }, '403 cross_site_request'],
  ])('by %s with a cookie and %j gives %s', async (method, headers, outcome) => {
    expect(await outcomeOf({ method, headers: { ...headers, cookie: await cookie() } })).toBe(outcome);
  });

  test('with a header is not held to the rule for cookies', async () => {
    const headers = { authorization: `Bearer ${await issuer.sign()}`, origin: 'https://example.net' };
    expect(await outcomeOf({ method: 'POST', headers })).toBe('alice');
  });

  test('with several cookies gets the newest good one, but none that a sibling host set over its own', async () => {
    const older = await cookie({ sub: 'older' });
    issuer.advance(1);
    const newer = await cookie({ sub: 'newer' });
    const shared = `__Secure-baton-access=${await issuer.sign({ sub: 'sibling' }, { shared: true })}`;
    const withCookies = (...cookies) => outcomeOf({ method: 'GET', headers: { cookie: cookies } });
    expect(await withCookies(older, '__Host-baton-access=junk', newer)).toBe('newer');
    expect(await withCookies(shared, older)).toBe('older');
    expect(await withCookies(shared)).toBe('sibling');
  });

  test('with a shared cookie is refused if the service does not share its cookie', async () => {
    const headers = { cookie: `__Secure-baton-access=${await issuer.sign()}` };
    expect(await outcomeOf({ method: 'GET', headers })).toMatch(/invalid_token/);
  });
});

test.each([
  [{ audience: 'baton' }, /issuer must be a URL/],
  [{ issuer: 'https://auth.example.com' }, /audience is required/],
  [{ issuer: 'http://auth.example.com', audience: 'baton' }, /must come over https/],
  [{ issuer: 'https://auth.example.com', audience: 'baton', allowedOrigins: ['*'] }, /allowedOrigins must/],
])('the options %j are refused with their cause', (options, cause) => {
  expect(() => createVerifier(options)).toThrow(cause);
});
