import { InputError } from '../../../input/input-error.ts';
import { readTextFile } from '../../../input/text-file.ts';

/** What a Firebase project hashes all its passwords with. */
export interface FirebaseProject {
  /** In base64, as the separator is. */
  readonly signerKey: string;
  readonly saltSeparator: string;
  readonly rounds: string;
  readonly memoryCost: string;
}

const BASE64 = '[\\w+/-]+={0,2}';

/** Reads the console's `hash_config { … }` as it was pasted, or JSON with those names or the Admin API's. */
export function readFirebaseProject(path: string): FirebaseProject {
  // Some JSON writers escape these characters of base64.
  const text = readTextFile(path, { maxMegabytes: 1 })
    .replaceAll('\\/', '/')
    .replace(/\\u00(2b|3d)/gi, (_escape, hex) => Buffer.from(hex, 'hex').toString());
  function parameter(name: string, spelling: string, value: string): string {
    const found = new RegExp(`${spelling}["']?\\s*[:=]\\s*["']?(${value})(?=["',}\\s]|$)`, 'i').exec(
      text,
    )?.[1];
    if (found !== undefined) return found;
    throw new InputError(
      `${path} has no valid ${name}. Paste in all of the project's password hash parameters.`,
    );
  }
  if (/algorithm["']?\s*[:=]\s*["']?(?!SCRYPT\b)\w/i.test(text)) {
    throw new InputError(
      `${path} names another algorithm than SCRYPT, which is the only one that Firebase exports.`,
    );
  }
  return {
    signerKey: parameter('base64_signer_key', 'signer_?key', BASE64),
    saltSeparator: parameter('base64_salt_separator', 'salt_?separator', BASE64),
    rounds: parameter('rounds', 'rounds', '\\d+'),
    memoryCost: parameter('mem_cost', 'mem(?:ory)?_?cost', '\\d+'),
  };
}

export function requireProject(project: FirebaseProject | undefined): FirebaseProject {
  if (project) return project;
  throw new InputError(
    "Firebase's hashes need the project's password hash parameters. Copy them from the Firebase console into a file, and name it with --firebase-config.",
  );
}

/** The form that Supabase gave these hashes, which holds all that is needed to check a password. */
export function firebaseHash(project: FirebaseProject, salt: string, hash: string): string {
  const { memoryCost, rounds, saltSeparator, signerKey } = project;
  return `$fbscrypt$v=1,n=${memoryCost},r=${rounds},p=1,ss=${saltSeparator},sk=${signerKey}$${salt}$${hash}`;
}

/** SuperTokens keeps Firebase's hashes without the signer key. Any other hash is given back as it is. */
export function fromSuperTokens(text: string, project: FirebaseProject | undefined): string {
  const match = /^\$f_scrypt\$([^$]+)\$([^$]+)\$m=(\d+)\$r=(\d+)\$s=([^$]*)$/.exec(text);
  if (!match) return text;
  const [, hash = '', salt = '', memoryCost = '', rounds = '', saltSeparator = ''] = match;
  return firebaseHash({ ...requireProject(project), memoryCost, rounds, saltSeparator }, salt, hash);
}
