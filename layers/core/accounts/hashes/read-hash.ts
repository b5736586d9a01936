import { timingSafeEqual } from 'node:crypto';
import { readArgon2 } from './argon2.ts';
import { readBcrypt } from './bcrypt.ts';
import { readFirebaseScrypt } from './firebase-scrypt.ts';
import { type ForeignHash, HashFault, type HashReader } from './foreign-hash.ts';
import { readDjangoPbkdf2, readPhcPbkdf2, readWerkzeugPbkdf2 } from './pbkdf2.ts';
import { readBetterAuth, readDjangoScrypt, readPhcScrypt, readWerkzeugScrypt } from './scrypt.ts';

const MAX_LENGTH = 1024;
const BARE_DIGEST = /^((unsalted_)?(md5|sha1|sha256)\$|[\da-f]{32,128}$)/i;

const READERS: readonly HashReader[] = [
  readBcrypt,
  readArgon2,
  readDjangoPbkdf2,
  readWerkzeugPbkdf2,
  readPhcPbkdf2,
  readDjangoScrypt,
  readWerkzeugScrypt,
  readPhcScrypt,
  readBetterAuth,
  readFirebaseScrypt,
];

function readHash(text: string): ForeignHash {
  if (text.length > MAX_LENGTH) throw new HashFault(`is longer than ${MAX_LENGTH} characters`);
  for (const read of READERS) {
    const hash = read(text);
    if (hash) return hash;
  }
  const what = BARE_DIGEST.test(text) ? 'looks like a plain MD5 or SHA digest' : 'is in no known form';
  throw new HashFault(`${what}; Baton reads bcrypt, Argon2, PBKDF2, scrypt and Firebase's scrypt`);
}

export function faultOfForeignHash(text: string): string | undefined {
  try {
    readHash(text);
    return undefined;
  } catch (error) {
    if (error instanceof HashFault) return error.message;
    throw error;
  }
}

export async function matchesForeignHash(password: string, text: string): Promise<boolean> {
  const fault = faultOfForeignHash(text);
  if (fault) throw new Error(`A stored password hash ${fault}.`);
  const { tag, derive } = readHash(text);
  return timingSafeEqual(await derive(password), tag);
}
