import assert from 'node:assert/strict';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { marshall } from '@aws-sdk/util-dynamodb';
import { SignJWT } from 'jose';
import { URI } from 'otpauth';
import { softPasskey } from '../../../tools/cli/check/soft-passkey.ts';
import { SEND_EMAIL_PATH } from '../../../tools/local/stand-ins/ses.ts';
import { httpEvent } from '../../support/events.ts';
import { newAddress } from '../../support/guesses.ts';
import { PASSWORD } from '../../support/password.ts';
import { repeat } from '../rig/measure.ts';
import { bodyOf, LARGE_CLAIMS, signedInEvent } from '../rig/requests.ts';

const HASHES = 30;
const LOGINS = 500;
const STREAM_BATCH = 100;

/** Has the rig answer as an OpenID provider. It gives a function that sets the next ID token. */
function playProvider({ url, documents }) {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const endpoints = {
    authorization_endpoint: `${url}/authorize`,
    token_endpoint: `${url}/token`,
    jwks_uri: `${url}/keys`,
  };
  documents['/.well-known/openid-configuration'] = { issuer: url, ...endpoints };
  documents['/keys'] = { keys: [publicKey.export({ format: 'jwk' })] };
  return async (claims) => {
    const token = new SignJWT({ iss: url, aud: 'bench', ...claims }).setProtectedHeader({ alg: 'RS256' });
    const id_token = await token.setIssuedAt().setExpirationTime('1h').sign(privateKey);
    documents['/token'] = { access_token: 'unused', token_type: 'Bearer', id_token };
  };
}

/** Full batches from the table's stream, in which each change calls for a notice. */
function readStream(instance) {
  const changeAt = (index) => {
    const account = {
      userId: randomUUID(),
      username: `to${index}@example.com`,
      claims: JSON.stringify(LARGE_CLAIMS),
    };
    const news = JSON.stringify({ changeId: randomUUID(), at: 0, events: [{ event: 'password_changed' }] });
    return { dynamodb: { OldImage: marshall(account), NewImage: marshall({ ...account, news }) } };
  };
  return repeat(5, () =>
    instance.invoke({ Records: Array.from({ length: STREAM_BATCH }, (_, index) => changeAt(index)) }),
  );
}

/** The heaviest work of each function that a setting turns on, or gives more to do. */
export function optionalWorkloads(rig) {
  const userIds = [];
  /** Gives a new user's way to call an instance. */
  async function callerOf(instance) {
    const session = await rig.sessionOfNewAccount();
    userIds.push(session.user_id);
    const claims = { auth_time: Math.floor(Date.now() / 1000) };
    return async (route, body?) => bodyOf(await instance.invoke(signedInEvent(route, session, body, claims)));
  }
  const nextIdToken = playProvider(rig);
  rig.documents[SEND_EMAIL_PATH] = { MessageId: 'sent' };

  return {
    async 'step-up'(instance) {
      const call = await callerOf(instance);
      await repeat(HASHES, () => call('POST /auth/reauthenticate', { password: PASSWORD }));
    },
    totp: (instance) =>
      repeat(HASHES, async () => {
        const call = await callerOf(instance);
        const { otpauth_uri } = await call('POST /auth/totp', { current_password: PASSWORD });
        await call('POST /auth/totp/confirm', { code: URI.parse(otpauth_uri).generate() });
      }),
    async passkeys(instance) {
      const call = await callerOf(instance);
      const [passkey] = await repeat(20, async () => {
        const added = softPasskey({ rpId: 'localhost', origin: 'https://localhost' });
        await call('POST /auth/passkeys', {
          credential: added.create(await call('POST /auth/passkeys/options')),
        });
        return added;
      });
      await repeat(LOGINS, async () =>
        call('POST /auth/login/passkey', {
          credential: passkey.get(await call('POST /auth/login/passkey/options')),
        }),
      );
    },
    providers: (instance) =>
      repeat(LOGINS, async () => {
        const visit = async (route, more) =>
          (
            await instance.invoke({
              ...httpEvent(route, { ip: newAddress() }),
              pathParameters: { name: 'work' },
              ...more,
            })
          ).result;
        const { headers, cookies } = await visit('GET /auth/providers/{name}', {});
        const { nonce, state } = Object.fromEntries(new URL(headers.location).searchParams);
        await nextIdToken({ sub: randomUUID(), nonce });
        const answer = { rawQueryString: `code=any&state=${state}`, cookies: [cookies[0].split(';')[0]] };
        assert.equal(
          (await visit('GET /auth/providers/{name}/callback', answer)).headers.location,
          `${rig.url}/`,
        );
      }),
    async email(instance) {
      const call = await callerOf(instance);
      await repeat(HASHES, (turn) =>
        call('POST /auth/email', { email: `new${turn}@example.com`, current_password: PASSWORD }),
      );
    },
    mailer: (instance) =>
      repeat(LOGINS, (turn) =>
        instance.invoke({ kind: 'password_changed', userId: userIds[0], to: `to${turn}@example.com`, at: 0 }),
      ),
    announcer: readStream,
    'bus-announcer': readStream,
    export: (instance) =>
      repeat(20, async () => assert.ok((await instance.invoke({})).result.users.length > 100)),
  };
}
