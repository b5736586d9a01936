import { createCipheriv } from 'node:crypto';
import { Fields } from './fields.ts';
import { HashFault, type HashReader, requireSoundTag } from './foreign-hash.ts';
import { scryptAt } from './scrypt.ts';

const ALGORITHM = "Firebase's scrypt";
const AES_KEY_BYTES = 32;
const ZERO_IV = Buffer.alloc(16);
const fields = new Fields(ALGORITHM);

/** Firebase encrypts its project's signer key with the scrypt of the password. Supabase's form holds it all. */
export const readFirebaseScrypt: HashReader = (text) => {
  if (text.startsWith('$f_scrypt$')) {
    throw new HashFault(`is ${ALGORITHM} in the form of SuperTokens, which lacks the project's signer key`);
  }
  if (!text.startsWith('$fbscrypt$')) return undefined;
  const [list, saltField, tagField] = fields.split(text, /^\$fbscrypt\$v=1,([^$]+)\$([^$]+)\$([^$]+)$/);
  const { n, r, p, ss = '', sk } = fields.parameters(list, ['n', 'r', 'p', 'ss', 'sk']);
  const [signerKey, tag] = [fields.base64(sk), fields.base64(tagField)];
  requireSoundTag(ALGORITHM, tag);
  if (tag.length !== signerKey.length) {
    throw new HashFault(`is ${ALGORITHM}, but its output and the signer key differ in length`);
  }
  const cost = { N: 2 ** fields.count(n), r: fields.count(r), p: fields.count(p) };
  const deriveKey = scryptAt(
    cost,
    Buffer.concat([fields.base64(saltField), fields.base64(ss)]),
    AES_KEY_BYTES,
  );
  return {
    tag,
    derive: async (password) =>
      createCipheriv('aes-256-ctr', await deriveKey(password), ZERO_IV).update(signerKey),
  };
};
