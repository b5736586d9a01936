import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto';

/** WebAuthn Level 3, 6.1. */
export const FLAGS = { present: 0x01, verified: 0x04, synced: 0x18, hasKey: 0x40 };

type Cbor = number | string | Uint8Array | Cbor[] | Map<Cbor, Cbor>;

/** What an answer says. All but the site have honest defaults, which the tests bend. */
interface Answer {
  readonly rpId: string;
  readonly origin: string;
  readonly flags?: number;
  /** A synced passkey's stays at 0. */
  readonly counter?: number;
  readonly clientData?: object;
  readonly transports?: readonly string[];
  readonly coseKey?: Uint8Array;
  readonly fmt?: string;
  readonly attStmt?: Map<Cbor, Cbor>;
  readonly userHandle?: string;
  /** What is signed in place of the client data. */
  readonly signed?: string;
}

/** Plays a browser and an authenticator. It answers as `navigator.credentials` would, in JSON. */
export interface SoftPasskey {
  readonly id: string;
  create(options: { challenge: string; user: { id: string } }, changes?: Partial<Answer>): object;
  get(options: { challenge: string }, changes?: Partial<Answer>): object;
}

const sha256 = (data: string): Buffer => createHash('sha256').update(data).digest();
const text = (bytes: string | Buffer): string => Buffer.from(bytes).toString('base64url');

/** RFC 8949, for numbers and lengths below 65,536. The WebAuthn library's encoder would add 800 KB to the command. */
function cbor(value: Cbor): Buffer {
  function item(major: number, count: number, ...content: Uint8Array[]): Buffer {
    const [size, ...rest] = count < 24 ? [count] : count < 256 ? [24, count] : [25, count >> 8, count & 255];
    return Buffer.concat([Buffer.of((major << 5) | size, ...rest), ...content]);
  }
  if (typeof value === 'number') return value < 0 ? item(1, -1 - value) : item(0, value);
  if (value instanceof Uint8Array) return item(2, value.length, value);
  if (typeof value === 'string') return item(3, Buffer.byteLength(value), Buffer.from(value));
  if (Array.isArray(value)) return item(4, value.length, ...value.map(cbor));
  return item(5, value.size, ...[...value].flatMap((pair) => pair.map(cbor)));
}

/** A passkey with one ES256 key. `standing` holds for all of its answers. */
export function softPasskey(standing: Answer): SoftPasskey {
  const id = randomBytes(32);
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const { x = '', y = '' } = publicKey.export({ format: 'jwk' });
  // {kty: EC2, alg: ES256, crv: P-256, x, y} (RFC 9053, 7.1.1)
  const ownKey = new Map<Cbor, Cbor>([
    [1, 2],
    [3, -7],
    [-1, 1],
    [-2, Buffer.from(x, 'base64url')],
    [-3, Buffer.from(y, 'base64url')],
  ]);
  let owner: string | undefined;

  function parts(type: string, challenge: string, answer: Answer, extraFlags = 0) {
    const { rpId, origin, flags = FLAGS.present | FLAGS.verified, counter = 0, clientData } = answer;
    return {
      authData: Buffer.concat([sha256(rpId), Buffer.of(flags | extraFlags, 0, 0, 0, counter)]),
      clientDataJSON: JSON.stringify({ type, challenge, origin, crossOrigin: false, ...clientData }),
    };
  }
  const credential = (response: object): object => ({
    id: text(id),
    rawId: text(id),
    type: 'public-key',
    response,
    clientExtensionResults: {},
  });

  return {
    id: text(id),
    create({ challenge, user }, changes) {
      owner = user.id;
      const answer = { ...standing, ...changes };
      const { coseKey = cbor(ownKey), fmt = 'none', attStmt = new Map(), transports } = answer;
      const { authData, clientDataJSON } = parts('webauthn.create', challenge, answer, FLAGS.hasKey);
      // No make or model, and then the length of the id.
      const withKey = Buffer.concat([authData, Buffer.alloc(16), Buffer.of(0, id.length), id, coseKey]);
      const attestation = new Map<Cbor, Cbor>(Object.entries({ fmt, attStmt, authData: withKey }));
      return credential({
        clientDataJSON: text(clientDataJSON),
        attestationObject: text(cbor(attestation)),
        transports,
      });
    },
    get({ challenge }, changes) {
      const answer = { ...standing, ...changes };
      const { authData, clientDataJSON } = parts('webauthn.get', challenge, answer);
      const signed = Buffer.concat([authData, sha256(answer.signed ?? clientDataJSON)]);
      return credential({
        clientDataJSON: text(clientDataJSON),
        authenticatorData: text(authData),
        signature: text(sign('sha256', signed, privateKey)),
        userHandle: answer.userHandle ?? owner,
      });
    },
  };
}
