import { argon2, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

/** `right-but-foreign` means that the hash should be replaced with Baton's own. */
export type PasswordVerdict = 'wrong' | 'right' | 'right-but-foreign';

/** The memory is in KiB. */
const COST = { memory: 19 * 1024, passes: 2, parallelism: 1 };
const SALT_BYTES = 16;
const TAG_BYTES = 32;
const OWN_PREFIX = `$argon2id$v=19$m=${COST.memory},t=${COST.passes},p=${COST.parallelism}$`;
const SALT_AND_TAG = /^([A-Za-z0-9+/]{22})\$([A-Za-z0-9+/]{43})$/;

// Loaded late, so that only an imported account's first login pays for the other algorithms.
const foreignHashes = () => import('./hashes/read-hash.ts');

const derive = (message: string, nonce: Buffer): Promise<Buffer> =>
  promisify(argon2)('argon2id', { message, nonce, tagLength: TAG_BYTES, ...COST });

const unpadded = (bytes: Buffer): string => bytes.toString('base64').replaceAll('=', '');

function readOwnForm(hash: string): { salt: Buffer; tag: Buffer } | undefined {
  const [, salt, tag] =
    (hash.startsWith(OWN_PREFIX) && SALT_AND_TAG.exec(hash.slice(OWN_PREFIX.length))) || [];
  return salt && tag ? { salt: Buffer.from(salt, 'base64'), tag: Buffer.from(tag, 'base64') } : undefined;
}

/** An Argon2id hash of the password in NFKC, as a PHC string. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  return `${OWN_PREFIX}${unpadded(salt)}$${unpadded(await derive(password.normalize('NFKC'), salt))}`;
}

/** Another system's hash can look exactly like Baton's, yet be of the password as it was typed. */
async function checkOwnForm(typed: string, salt: Buffer, tag: Buffer): Promise<PasswordVerdict> {
  const matches = async (password: string) => timingSafeEqual(await derive(password, salt), tag);
  const normalised = typed.normalize('NFKC');
  if (await matches(normalised)) return 'right';
  return typed !== normalised && (await matches(typed)) ? 'right-but-foreign' : 'wrong';
}

async function checkForeignForm(typed: string, hash: string): Promise<PasswordVerdict> {
  const { matchesForeignHash } = await foreignHashes();
  // An Argon2 hash may also be Baton's own at another cost.
  const spellings = new Set(hash.startsWith('$argon2') ? [typed, typed.normalize('NFKC')] : [typed]);
  for (const password of spellings) {
    if (await matchesForeignHash(password, hash)) return 'right-but-foreign';
  }
  return 'wrong';
}

/** With no hash to check against it does the work of a wrong password, so that an unknown user takes as long. */
export async function checkPassword(password: string, hash: string | undefined): Promise<PasswordVerdict> {
  if (hash === undefined) {
    await checkOwnForm(password, randomBytes(SALT_BYTES), Buffer.alloc(TAG_BYTES));
    return 'wrong';
  }
  const own = readOwnForm(hash);
  return own ? checkOwnForm(password, own.salt, own.tag) : checkForeignForm(password, hash);
}

export async function verifyPassword(password: string, hash: string | undefined): Promise<boolean> {
  return (await checkPassword(password, hash)) !== 'wrong';
}

/** Why a hash can't be stored, in words that follow the name of its field. It hashes nothing. */
export async function faultOfHash(hash: string): Promise<string | undefined> {
  return readOwnForm(hash) ? undefined : (await foreignHashes()).faultOfForeignHash(hash);
}
