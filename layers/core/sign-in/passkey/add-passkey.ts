import { createPublicKey } from 'node:crypto';
import {
  generateRegistrationOptions,
  type PublicKeyCredentialCreationOptionsJSON,
  type RegistrationResponseJSON,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import { decodeAttestationObject, isoCBOR } from '@simplewebauthn/server/helpers';
import * as v from 'valibot';
import { emailOf } from '../../accounts/account.ts';
import { MAX_PASSKEYS, type Passkey } from '../../accounts/methods/methods.ts';
import { requireMayAddWayIn } from '../../accounts/methods/rules.ts';
import { changeAsRead } from '../../accounts/writer/change-account.ts';
import { Refusal } from '../../contract/errors.ts';
import { credentialIdSchema, publicKeySchema } from '../../contract/passkey-fields.ts';
import type { Caller } from '../signing-in.ts';
import { requireRecentSignIn } from '../step-up/prove-owner.ts';
import { signInExpired, Tickets } from '../tickets.ts';
import {
  CEREMONY_MINUTES,
  challengeFor,
  descriptorsOf,
  type Expected,
  readClientData,
  refusePasskey,
  relyingParty,
} from './ceremony.ts';

/** EdDSA, ES256 and RS256. */
const ALGORITHMS = [-8, -7, -257];

const challenges = new Tickets<{ readonly sessionId: string }>({
  name: 'add-passkey',
  minutes: CEREMONY_MINUTES,
});

export interface NewPasskey extends Pick<Passkey, 'name' | 'transports'> {
  readonly credential: RegistrationResponseJSON;
}

function requireRoom(passkeys: readonly Passkey[] = []): void {
  if (passkeys.length < MAX_PASSKEYS) return;
  throw new Refusal('invalid_request', `An account can have ${MAX_PASSKEYS} passkeys. Remove one first.`);
}

export async function creationOptions(caller: Caller): Promise<PublicKeyCredentialCreationOptionsJSON> {
  const { session, account } = caller;
  requireMayAddWayIn(account);
  requireRecentSignIn(caller);
  requireRoom(account.passkeys);
  const { rpId } = relyingParty();
  const userName = emailOf(account) ?? account.username;
  return generateRegistrationOptions({
    rpID: rpId,
    rpName: rpId,
    // A login gives this back, and it leads straight to the account's item.
    userID: new Uint8Array(Buffer.from(session.userHash, 'hex')),
    userName,
    userDisplayName: userName,
    challenge: challengeFor(await challenges.issue({ sessionId: session.sessionId }, session.userId)),
    timeout: CEREMONY_MINUTES * 60_000,
    excludeCredentials: descriptorsOf(account),
    authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
    supportedAlgorithmIDs: ALGORITHMS,
  });
}

/** Baton asks for no attestation. To check one that comes anyway, the library would fetch URLs that it names. */
function withoutAttestation(credential: RegistrationResponseJSON): RegistrationResponseJSON {
  const given = decodeAttestationObject(
    new Uint8Array(Buffer.from(credential.response.attestationObject, 'base64url')),
  );
  const bare = new Map<string, Parameters<typeof isoCBOR.encode>[0]>([
    ['fmt', 'none'],
    ['attStmt', new Map()],
    ['authData', given.get('authData')],
  ]);
  const attestationObject = Buffer.from(isoCBOR.encode(bare)).toString('base64url');
  return { ...credential, response: { ...credential.response, attestationObject } };
}

/** The library reads a key that was cut short, which would count as a way in and never sign in. This throws for one. */
function requireWholeKey(cose: Uint8Array<ArrayBuffer>): void {
  // The labels and numbers are those of RFC 9053, 7, and RFC 8230, 4.
  const fields = isoCBOR.decodeFirst<Map<number, number | Uint8Array>>(cose);
  const part = (label: number): string | undefined => {
    const bytes = fields.get(label);
    return bytes instanceof Uint8Array ? Buffer.from(bytes).toString('base64url') : undefined;
  };
  const crv = { 1: 'P-256', 2: 'P-384', 3: 'P-521', 6: 'Ed25519' }[Number(fields.get(-1))];
  const key = crv
    ? { kty: crv === 'Ed25519' ? 'OKP' : 'EC', crv, x: part(-2), y: part(-3) }
    : { kty: 'RSA', n: part(-1), e: part(-2) };
  createPublicKey({ key, format: 'jwk' });
}

/** Gives undefined for an answer that is malformed or wrong. The library's errors quote the answer. */
async function verified(
  credential: RegistrationResponseJSON,
  expected: Expected,
): Promise<Pick<Passkey, 'credentialId' | 'publicKey' | 'counter' | 'synced'> | undefined> {
  try {
    const response = withoutAttestation(credential);
    const { registrationInfo } = await verifyRegistrationResponse({
      response,
      ...expected,
      supportedAlgorithmIDs: ALGORITHMS,
    });
    if (!registrationInfo) return undefined;
    const { id, publicKey, counter } = registrationInfo.credential;
    requireWholeKey(publicKey);
    return {
      credentialId: v.parse(credentialIdSchema, id),
      publicKey: v.parse(publicKeySchema, Buffer.from(publicKey).toString('base64url')),
      counter,
      synced: registrationInfo.credentialDeviceType === 'multiDevice',
    };
  } catch {
    return undefined;
  }
}

/** The challenge shows that this session's sign-in was recent when the ceremony began. */
export async function addPasskey(caller: Caller, { credential, ...labels }: NewPasskey): Promise<Passkey> {
  const { session, account, ip } = caller;
  requireMayAddWayIn(account);
  const ceremony = { ip, userId: session.userId };
  const { ticket, expected } = readClientData(credential.response.clientDataJSON, ceremony);
  if ((await challenges.read(ticket)).sessionId !== session.sessionId) throw signInExpired();
  const key = (await verified(credential, expected)) ?? refusePasskey('bad_passkey', ceremony);
  await challenges.spend(ticket);

  const passkey = { ...key, ...labels, createdAt: Date.now() };
  await changeAsRead(account, ({ passkeys = [] }) => {
    if (passkeys.some(({ credentialId }) => credentialId === key.credentialId)) {
      throw new Refusal('invalid_request', 'This passkey has been added already.');
    }
    requireRoom(passkeys);
    return { set: { passkeys: [...passkeys, passkey] }, by: session };
  });
  return passkey;
}
