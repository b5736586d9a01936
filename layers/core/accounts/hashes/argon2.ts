import { type Argon2Algorithm, argon2 } from 'node:crypto';
import { promisify } from 'node:util';
import { Fields } from './fields.ts';
import {
  HashFault,
  type HashReader,
  malformed,
  requireAtMost,
  requireMemoryFits,
  requireSoundTag,
} from './foreign-hash.ts';

const MAX_MIB_TIMES_PASSES = 1024;
// Each lane starts a thread in each pass, which takes time however little memory there is.
const MAX_PASSES = 32;
const MAX_LANES = 16;
// RFC 9106, 3.1, and OpenSSL refuse less.
const MIN_KIB_PER_LANE = 8;
const MIN_SALT_BYTES = 8;
const fields = new Fields('Argon2');

/** A PHC string, which Django writes after the word `argon2`. */
export const readArgon2: HashReader = (text) => {
  const [, algorithm, rest = ''] = /^(?:argon2)?\$(argon2(?:id|i|d))\$(.*)$/s.exec(text) ?? [];
  if (algorithm === undefined) return undefined;
  if (/^(v=16\$|m=)/.test(rest)) throw new HashFault('is Argon2 of version 16, and only version 19 is read');
  const [list, saltField, tagField] = fields.split(rest, /^v=19\$([^$]+)\$([^$]+)\$([^$]+)$/);
  const { m, t, p } = fields.parameters(list, ['m', 't', 'p']);
  const [memory, passes, parallelism] = [fields.count(m), fields.count(t), fields.count(p)];
  const [nonce, tag] = [fields.base64(saltField), fields.base64(tagField)];

  requireMemoryFits('Argon2', memory * 1024);
  requireAtMost(MAX_PASSES, passes, `Argon2 with ${passes} passes`);
  requireAtMost(MAX_LANES, parallelism, `Argon2 with ${parallelism} lanes`);
  const work = Math.ceil((memory * passes) / 1024);
  requireAtMost(MAX_MIB_TIMES_PASSES, work, `Argon2 whose MiB times passes come to ${work}`);
  if (memory < MIN_KIB_PER_LANE * parallelism || nonce.length < MIN_SALT_BYTES) throw malformed('Argon2');
  requireSoundTag('Argon2', tag);

  const parameters = { nonce, tagLength: tag.length, memory, passes, parallelism };
  return {
    tag,
    derive: (message) => promisify(argon2)(algorithm as Argon2Algorithm, { message, ...parameters }),
  };
};
