import { pbkdf2 } from 'node:crypto';
import { promisify } from 'node:util';
import { Fields } from './fields.ts';
import {
  type ForeignHash,
  HashFault,
  type HashReader,
  requireAtMost,
  requireSoundTag,
} from './foreign-hash.ts';

interface Digest {
  readonly name: string;
  readonly bytes: number;
  readonly maxIterations: number;
}

const DIGESTS: readonly Digest[] = [
  { name: 'sha1', bytes: 20, maxIterations: 5_000_000 },
  { name: 'sha256', bytes: 32, maxIterations: 5_000_000 },
  { name: 'sha512', bytes: 64, maxIterations: 2_500_000 },
];
const fields = new Fields('PBKDF2');

function digestNamed(name = 'sha1'): Digest {
  const digest = DIGESTS.find((known) => known.name === name);
  if (!digest) throw new HashFault('is PBKDF2 with a digest other than SHA-1, SHA-256 and SHA-512');
  return digest;
}

function pbkdf2Hash(digest: Digest, iterations: number, salt: Buffer, tag: Buffer): ForeignHash {
  requireSoundTag('PBKDF2', tag);
  // Each block of output takes all the iterations again (RFC 8018, 5.2).
  const limit = Math.floor(digest.maxIterations / Math.ceil(tag.length / digest.bytes));
  requireAtMost(limit, iterations, `PBKDF2 with ${iterations} iterations`);
  return {
    tag,
    derive: (password) => promisify(pbkdf2)(password, salt, iterations, tag.length, digest.name),
  };
}

export const readDjangoPbkdf2: HashReader = (text) => {
  if (!text.startsWith('pbkdf2_')) return undefined;
  const [name, iterations, salt, tag] = fields.split(text, /^pbkdf2_(\w+)\$(\d+)\$([^$]+)\$([^$]+)$/);
  const digest = digestNamed(name);
  const wholeTag = fields.sized(fields.base64(tag), digest.bytes);
  return pbkdf2Hash(digest, fields.count(iterations), fields.text(salt), wholeTag);
};

export const readWerkzeugPbkdf2: HashReader = (text) => {
  if (!text.startsWith('pbkdf2:')) return undefined;
  const [name, iterations, salt, tag] = fields.split(text, /^pbkdf2:(\w+):(\d+)\$([^$]+)\$([^$]+)$/);
  const digest = digestNamed(name);
  const wholeTag = fields.sized(fields.hex(tag), digest.bytes);
  return pbkdf2Hash(digest, fields.count(iterations), fields.text(salt), wholeTag);
};

/** The PHC string, with `i=` and perhaps `l=`, and passlib's, with a bare number. */
export const readPhcPbkdf2: HashReader = (text) => {
  if (!text.startsWith('$pbkdf2')) return undefined;
  const [name, list = '', salt, tagField] = fields.split(
    text,
    /^\$pbkdf2(?:-(\w+))?\$([^$]+)\$([^$]*)\$([^$]+)$/,
  );
  const { i, l } = fields.parameters(list.includes('=') ? list : `i=${list}`, ['i', 'l']);
  const tag = fields.base64(tagField);
  const wholeTag = l === undefined ? tag : fields.sized(tag, fields.count(l));
  return pbkdf2Hash(digestNamed(name), fields.count(i), fields.base64(salt), wholeTag);
};
