import * as fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createVerifier, VerificationError } from '../../client/verify.ts';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { JWKS_PATH } from '../../layers/core/contract/well-known.ts';
import {
  decodeRefreshToken,
  encodeRefreshToken,
  firstRefreshToken,
} from '../../layers/core/tokens/refresh-token.ts';
import { anyJson, anyText, cookiePairs, damaged, forAll, spoiled } from '../support/arbitraries.ts';
import { headerOf, payloadOf } from '../support/events.ts';
import { loadHandler } from '../support/in-process.ts';
import { useIssuer } from '../support/issuer.ts';
import { API_KINDS } from './authorizer-events.ts';

const issuer = useIssuer();
afterEach(() => vi.restoreAllMocks());

describe('a refresh token', () => {
  const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length }).map(Buffer.from);

  test('comes back as it was encoded', () =>
    forAll(300, bytes(16), bytes(16), bytes(32), async (user, family, secret) => {
      const token = { userHash: user.toString('hex'), family, secret };
      expect(decodeRefreshToken(encodeRefreshToken(token))).toMatchObject(token);
    }));

  test('does not decode once damaged, nor does any other text', () => {
    const real = encodeRefreshToken(firstRefreshToken('0'.repeat(32)));
    const wellShaped = bytes(69).map((body) => `btr1_${body.toString('base64url')}`);
    return forAll(3000, fc.oneof(damaged(real), wellShaped, anyText), async (text) => {
      expect(decodeRefreshToken(text)).toBeUndefined();
    });
  });
});

const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');

/** Anything but a token that the issuer signed, mostly made from one that it did. */
function notSigned(real) {
  const [header, payload, signature] = real.split('.');
  const headerNames = ['alg', 'typ', 'kid', 'crit', 'b64', 'jwk', 'jku', 'shared'];
  const flipped = fc.tuple(fc.nat(63), fc.integer({ min: 1, max: 255 })).map(([at, bits]) => {
    const bytes = Buffer.from(signature, 'base64url');
    bytes[at] ^= bits;
    return bytes.toString('base64url');
  });
  const parts = (...arbitraries) => fc.tuple(...arbitraries).map((all) => all.join('.'));
  const [sameHeader, samePayload, sameSignature] = [header, payload, signature].map((part) =>
    fc.constant(part),
  );
  return fc
    .oneof(
      anyText,
      parts(damaged(`${header}.${payload}`), sameSignature),
      parts(fc.oneof(spoiled(headerOf(real), headerNames), anyJson).map(encode), samePayload, sameSignature),
      parts(sameHeader, fc.oneof(spoiled(payloadOf(real)), anyJson).map(encode), sameSignature),
      parts(sameHeader, samePayload, fc.oneof(flipped, anyText)),
    )
    .filter((text) => !text.includes(real));
}

const credentials = (token) =>
  fc.oneof(
    fc.record({ authorization: token.map((text) => `Bearer ${text}`) }),
    fc.record(
      {
        authorization: fc.tuple(anyText, token).map((parts) => parts.join(' ')),
        cookie: cookiePairs(COOKIES.access, token).map((pairs) => pairs.join('; ')),
      },
      { requiredKeys: [] },
    ),
  );

describe('with a forged or damaged access token', () => {
  test('the verifier gives 401, also when it has the real one cached', async () => {
    const verifier = createVerifier({ issuer: issuer.url, audience: 'baton' });
    const real = await issuer.sign();
    await verifier.verify(real);
    const request = credentials(notSigned(real)).map((headers) => ({ method: 'GET', headers }));
    await forAll(1000, fc.oneof(notSigned(real), request), async (input) => {
      const error = await verifier.verify(input).catch((refusal) => refusal);
      expect(error).toBeInstanceOf(VerificationError);
      expect(error.status).toBe(401);
    });
    // One fetch for the real token, and one for all the unknown key ids.
    expect(issuer.fetches).toEqual([JWKS_PATH, JWKS_PATH]);
  });

  test.each(Object.keys(API_KINDS))('the authorizer gives 401 behind a %s API', async (kind) => {
    vi.spyOn(process.stdout, 'write').mockImplementation(() => true);
    const handler = await loadHandler('authorizer/handler', {
      issuer: issuer.url,
      audience: 'baton',
      jwksUrl: issuer.url + JWKS_PATH,
      allowedOrigins: [],
      cookieNames: [COOKIES.access],
      requiredClaims: {},
      cacheSeconds: 0,
    });
    const { event, verdict } = API_KINDS[kind];
    const statusOf = async (request) => (await verdict(handler(event(request)))).status;
    const real = await issuer.sign();
    expect(await statusOf({ headers: { authorization: `Bearer ${real}` } })).toBe(200);
    const query = fc.record({ access_token: notSigned(real) }, { requiredKeys: [] });
    await forAll(250, fc.record({ headers: credentials(notSigned(real)), query }), async (request) => {
      expect(await statusOf(request)).toBe(401);
    });
  });
});

test('a good access cookie is found among any other cookies', async () => {
  const verifier = createVerifier({ issuer: issuer.url, audience: 'baton' });
  const good = `${COOKIES.access}=${await issuer.sign()}`;
  await forAll(300, fc.array(anyText), fc.array(anyText), async (before, after) => {
    const headers = { cookie: [...before, good, ...after].join('; ') };
    expect(await verifier.verify({ method: 'GET', headers })).toMatchObject({ userId: 'alice' });
  });
});
