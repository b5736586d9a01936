import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  anyText,
  cookiePairs,
  damaged,
  forAll,
  spoiled,
  withField,
  wrongCode,
  wrongPassword,
  wrongToken,
} from '../support/arbitraries.ts';
import { outcome } from '../support/email-steps.ts';
import { PASSWORD } from '../support/password.ts';
import { APP, codeAt, PUBLIC_URL, useSignInService } from '../support/sign-in-steps.ts';
import { anything, bodies, expectRefusal, fuzzerOf, malformed } from './fuzz/fuzzer.ts';

const steps = useSignInService();
const { service, as, member, provider } = steps;
const fuzz = fuzzerOf(service);

const by = (owner, ...secrets) => ({ token: owner.access_token, unlocks: owner.userId, secrets });

test.each([
  ['reauthenticate', 'password', '204'],
  ['totp', 'current_password', '200'],
])('/auth/%s takes only the right password', async (path, field, success) => {
  const owner = await member();
  await fuzz(
    `POST /auth/${path}`,
    by(owner),
    malformed({ [field]: PASSWORD }),
    bodies('401 invalid_credentials', fc.record({ [field]: wrongPassword })),
    anything({ [field]: 'wrong', username: owner.username, context: {} }),
  );
  expect(outcome(await as(owner, `POST ${path}`, { [field]: PASSWORD }))).toBe(success);
});

describe('one-time codes', () => {
  const rightCodes = (uri) => [0, -30, 30].map((offset) => codeAt(uri, offset));

  test('a set-up takes only a code of its picture', async () => {
    const owner = await member();
    const uri = (await as(owner, 'POST totp', { current_password: PASSWORD })).body.otpauth_uri;
    const code = codeAt(uri);
    await fuzz(
      'POST /auth/totp/confirm',
      by(owner, code, new URL(uri).searchParams.get('secret')),
      malformed({ code }),
      bodies('401 invalid_credentials', fc.record({ code: wrongCode(...rightCodes(uri)) }), 30),
      anything({ code: 'wrong' }),
    );
    expect(outcome(await as(owner, 'POST totp/confirm', { code }))).toBe('200');
  });

  test.each([
    ['login', '200'],
    ['reauthenticate', '204'],
  ])('/auth/%s/totp takes only its mfa_token with a right code', async (path, success) => {
    const owner = await member();
    const { uri, recoveryCodes } = await steps.turnOnCodes(owner);
    const tokens = {
      login: await steps.mfaTokenOf(owner.username),
      reauthenticate: (await as(owner, 'POST reauthenticate', { password: PASSWORD })).body.mfa_token,
    };
    const { [path]: mfa_token, ...ofOtherKind } = tokens;
    const valid = { mfa_token, code: recoveryCodes[0] };
    await fuzz(
      `POST /auth/${path}/totp`,
      by(owner, mfa_token, codeAt(uri), ...recoveryCodes),
      malformed(valid),
      bodies(
        '401 invalid_credentials',
        withField(valid, 'code', wrongCode(...rightCodes(uri), valid.code)),
        30,
      ),
      bodies('401 sign_in_expired', withField(valid, 'mfa_token', wrongToken(mfa_token))),
      bodies(
        '401 sign_in_expired',
        withField(valid, 'mfa_token', fc.constantFrom(...Object.values(ofOtherKind))),
        1,
      ),
      anything({ ...valid, code: 'wrong' }),
    );
    expect(outcome(await as(owner, `POST ${path}/totp`, valid))).toBe(success);
  });
});

describe('passkeys', () => {
  const encoded = (bytes) => Buffer.from(bytes).toString('base64url');
  const anyBytes = fc.uint8Array({ minLength: 1, maxLength: 64 }).map(encoded);

  /** Other bytes, or fewer, or with a bit flipped among the last `span`. */
  function otherBytes(text, span) {
    const bytes = Buffer.from(text, 'base64url');
    const flipped = fc
      .tuple(fc.integer({ min: 1, max: span ?? 1 }), fc.nat(7))
      .map(([back, bit]) => bytes.with(-back, bytes.at(-back) ^ (1 << bit)));
    const cut = fc.integer({ min: 1, max: bytes.length - 1 }).map((length) => bytes.subarray(0, length));
    return fc.oneof(anyBytes, cut.map(encoded), ...(span ? [flipped.map(encoded)] : []));
  }

  /** `answer(options, changes)` is the authenticator. `spans` names the fields to spoil, each with its span. */
  function wrongAnswers(answer, options, spans) {
    const { id, response } = answer(options);
    const withResponse = (fields) => ({ credential: { id, response: { ...response, ...fields } } });
    const spoilt = Object.entries(spans).map(([field, span]) =>
      fc.record({ [field]: otherBytes(response[field], span) }),
    );
    const elsewhere = fc.oneof(
      fc.record({ origin: wrongToken(APP) }),
      fc.record({ rpId: wrongToken('example.com') }),
      fc.record({ clientData: fc.record({ type: anyText }) }),
      fc.record({ flags: fc.constantFrom(0, 1, 4) }),
    );
    const ticket = Buffer.from(options.challenge, 'base64url').toString();
    const forTicket = (other) => ({ credential: answer({ ...options, challenge: encoded(other) }) });
    const { transports, ...needed } = response;
    return [
      malformed({ credential: { id, response: needed } }, ['userHandle']),
      bodies('401 invalid_credentials', fc.oneof(...spoilt).map(withResponse), 40),
      bodies(
        '401 invalid_credentials',
        elsewhere.map((changes) => ({ credential: answer(options, changes) })),
      ),
      bodies('401 sign_in_expired', wrongToken(ticket).map(forTicket)),
      bodies(expectRefusal, spoiled({ ...response, clientDataJSON: 'e30' }).map(withResponse)),
      anything(forTicket('btt1_')),
    ];
  }

  const withAttestation = ({ id, response }, texts) =>
    texts.map((attestationObject) => ({ credential: { id, response: { ...response, attestationObject } } }));

  test('adding one takes only a whole answer to its challenge', async () => {
    const owner = await member();
    const { create } = steps.newPasskey();
    const options = (await as(owner, 'POST passkeys/options')).body;
    // Nothing signs a new key, so a flipped bit may make another good one.
    const groups = wrongAnswers(create, options, { clientDataJSON: undefined });
    const notCbor = bodies('401 invalid_credentials', withAttestation(create(options), anyBytes));
    await fuzz('POST /auth/passkeys', by(owner, options.challenge), ...groups, notCbor);
    expect(outcome(await as(owner, 'POST passkeys', { credential: create(options) }))).toBe('201');
  });

  test('adding one refuses a key that is cut short', async () => {
    const owner = await member();
    const credential = steps.newPasskey().create((await as(owner, 'POST passkeys/options')).body);
    const bytes = Buffer.from(credential.response.attestationObject, 'base64url');
    const lacking = fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: bytes.length - 1 }));
    const cut = lacking.map((count) => encoded(bytes.subarray(0, -count)));
    await fuzz(
      'POST /auth/passkeys',
      by(owner),
      bodies('401 invalid_credentials', withAttestation(credential, cut)),
    );
  });

  test.each([
    ['login', '200', { userHandle: 16 }],
    ['reauthenticate', '204', {}],
  ])('/auth/%s/passkey takes only a signed answer to its challenge', async (path, success, more) => {
    const owner = await member();
    const { get } = (await steps.addPasskey(owner)).passkey;
    const options = (await as(owner, `POST ${path}/passkey/options`)).body;
    const credential = get(options);
    const spans = { clientDataJSON: 2, authenticatorData: 37, signature: 30, ...more };
    const ofUnknownKey = otherBytes(credential.id, 32).map((id) => ({ credential: { ...credential, id } }));
    await fuzz(
      `POST /auth/${path}/passkey`,
      by(owner, options.challenge),
      ...wrongAnswers(get, options, spans),
      bodies('401 invalid_credentials', ofUnknownKey),
    );
    expect(outcome(await as(owner, `POST ${path}/passkey`, { credential }))).toBe(success);
  });

  test('renaming and removing one take only its id', async () => {
    const owner = await member();
    const { id } = await steps.addPasskey(owner);
    const unknown = { requests: fc.record({ id: wrongToken(id) }), expected: '404 method_not_found' };
    const blank = fc.record({ name: fc.stringMatching(/^[ \t\n]*$/) });
    const renaming = { ...by(owner), id, body: { name: 'Pixel' } };
    await fuzz(
      'PATCH /auth/passkeys/{id}',
      renaming,
      unknown,
      malformed(renaming.body),
      bodies('400 invalid_request', blank),
    );
    await fuzz('DELETE /auth/passkeys/{id}', by(owner), unknown);
    expect(outcome(await as(owner, 'DELETE passkeys/{id}', undefined, { id }))).toBe('204');
  });
});

describe('providers', () => {
  const CALLBACK = 'GET /auth/providers/{name}/callback';
  const at = (name, query = {}) => ({
    fields: { pathParameters: { name }, rawQueryString: `${new URLSearchParams(query)}` },
  });
  const atWork = (query?) => at('work', query);
  const unknownName = (query?) => ({
    requests: fc.oneof(damaged('work'), anyText).map((name) => at(name, query)),
    expected: '404 method_not_found',
  });

  /** Gives the error with which the reply sends the browser back. It may lead nowhere else, and sign nobody in. */
  function errorIn({ status, headers, cookies }) {
    const url = new URL(headers.location);
    expect([status, [PUBLIC_URL, APP].includes(url.origin)], headers.location).toEqual([303, true]);
    expect(cookies.filter((line) => !line.includes('Max-Age=0'))).toEqual([]);
    return url.searchParams.get('baton_error');
  }

  test('a flow begins only with a good query, and leads back only to an allowed origin', async () => {
    const bad = fc.oneof(
      fc.record({ return_to: fc.webUrl().filter((url) => !url.includes('example.com')) }),
      fc.record({
        return_to: fc
          .tuple(fc.constantFrom('//', '/\\', '/\t/', `${APP}@`, `${APP}.`), fc.domain())
          .map((parts) => parts.join('')),
      }),
      fc.record({ code_challenge: anyText.filter((text) => text.length !== 43) }),
      fc.dictionary(fc.constantFrom('code_challenge_method', 'fresh', 'remember'), anyText, { minKeys: 1 }),
      fc.record({ context: anyText.map((text) => `{${text}]`) }),
    );
    const near = fc.oneof(
      damaged(`${APP}/notes?page=2#top`),
      anyText.map((text) => `/${text}`),
    );
    let begun = 0;
    async function expected(reply) {
      if (reply.status !== 303) return expect(outcome(reply)).toBe('400 invalid_request');
      const url = new URL(reply.headers.location);
      expect(url.origin).toBe('https://work.example');
      const flow = { name: 'work', jar: reply.cookies.map((line) => line.split(';')[0]) };
      const declined = { state: url.searchParams.get('state'), error: 'access_denied' };
      expect(errorIn(await steps.callback(flow, declined))).toBe('access_denied');
      begun++;
    }
    const anyQuery = anyText.map((rawQueryString) => ({ fields: { ...atWork().fields, rawQueryString } }));
    await fuzz(
      'GET /auth/providers/{name}',
      {},
      unknownName(),
      { requests: bad.map(atWork), expected: '400 invalid_request', runs: 60 },
      { requests: fc.record({ return_to: near }).map(atWork), expected, runs: 60 },
      { requests: anyQuery, expected },
    );
    expect(begun).toBeGreaterThanOrEqual(30);
  });

  test('a callback takes only its own state, in the browser that began the flow', async () => {
    const flow = await steps.start();
    const answer = provider.authorize(flow.url, steps.newIdentity());
    const [name, secret] = flow.jar[0].split('=');
    const jars = cookiePairs(
      name,
      wrongToken(secret).filter((text) => !text.includes(secret)),
    );
    await fuzz(
      CALLBACK,
      { cookies: flow.jar, secrets: [secret, ...Object.values(answer)] },
      unknownName(answer),
      {
        requests: withField(answer, 'state', wrongToken(answer.state)).map(atWork),
        expected: '401 sign_in_expired',
      },
      {
        requests: jars.map((cookies) => ({ ...atWork(answer), cookies })),
        expected: (reply) => expect(errorIn(reply)).toBe('sign_in_expired'),
      },
    );
    expect((await steps.callback(flow, answer)).hasSession).toBe(true);
  });

  test('a callback with anything but a good code leads back with an error', async () => {
    const answers = fc.oneof(
      fc.tuple(fc.record({ code: anyText.filter(Boolean) }), fc.constant('sign_in_expired')),
      fc.tuple(fc.record({ error: anyText }), fc.constant('provider_unavailable')),
      fc.tuple(fc.record({ iss: anyText.filter(Boolean) }), fc.constant('provider_unavailable')),
    );
    await forAll(30, answers, async ([changes, error]) => {
      const flow = await steps.start();
      const answer = provider.authorize(flow.url, steps.newIdentity());
      const firstLine = service.logs.length;
      const reply = await steps.callback(flow, { ...answer, ...changes });
      expect(errorIn(reply)).toBe(error);
      expect(JSON.stringify([reply, service.logs.slice(firstLine)])).not.toMatch(
        new RegExp(Object.values(answer).join('|')),
      );
    });
  });

  test("a posted callback leads only to the same callback, with only a callback's fields", () => {
    const pair = fc.tuple(fc.oneof(fc.constantFrom('code', 'state', 'error', 'user'), anyText), anyText);
    const form = fc.oneof(
      anyText,
      fc.array(pair, { maxLength: 3 }).map((pairs) => `${new URLSearchParams(pairs)}`),
    );
    function expected({ status, headers, cookies }) {
      const { origin, pathname, hash, searchParams } = new URL(headers.location);
      expect([status, origin + pathname + hash, cookies]).toEqual([
        303,
        `${PUBLIC_URL}/auth/providers/work/callback`,
        [],
      ]);
      expect(['code', 'state', 'iss', 'error']).toEqual(expect.arrayContaining([...searchParams.keys()]));
    }
    const common = { ...atWork(), headers: { 'content-type': 'application/x-www-form-urlencoded' } };
    return fuzz('POST /auth/providers/{name}/callback', common, unknownName(), bodies(expected, form, 60));
  });

  test.each([
    ['login/provider', '200'],
    ['reauthenticate/provider', '204'],
    ['providers/{name}/link', '204'],
  ])('/auth/%s takes only a hand-over code with its verifier', async (path, success) => {
    const owner = await member();
    const identity = steps.newIdentity();
    const isLinking = path.endsWith('link');
    if (!isLinking) await steps.link(owner, identity);
    const valid = await steps.handOver(identity);
    const wellFormed = /^[\w.~-]{43,128}$/;
    const verifier = fc.oneof(wrongToken(valid.code_verifier), fc.stringMatching(wellFormed));
    const verifiers = (isWellFormed) =>
      withField(
        valid,
        'code_verifier',
        verifier.filter((text) => wellFormed.test(text) === isWellFormed),
      );
    await fuzz(
      `POST /auth/${path}`,
      { ...by(owner, ...Object.values(valid)), ...atWork(), body: valid },
      malformed(valid),
      bodies('400 invalid_request', verifiers(false)),
      bodies('401 sign_in_expired', verifiers(true)),
      bodies('401 sign_in_expired', withField(valid, 'code', wrongToken(valid.code))),
      anything({ ...valid, code_verifier: 'a'.repeat(43), transport: 'bearer' }),
      ...(isLinking ? [unknownName()] : []),
    );
    expect(outcome(await as(owner, `POST ${path}`, valid, atWork()))).toBe(success);
  });

  test('unlinking takes only the name of a linked provider', async () => {
    const owner = await member();
    await steps.link(owner, steps.newIdentity());
    await fuzz('DELETE /auth/providers/{name}/link', by(owner), unknownName());
    expect(outcome(await steps.unlink(owner))).toBe('204');
  });
});
