import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';

const CHEAP_HASH = new URL('cheap-hash.mjs', import.meta.url);

/** For a test file that is about hashing, or has hashes that were made elsewhere. Call it before `startBaton`. */
export function useRealHash() {
  crypto.argon2 = crypto.argon2.real;
  syncBuiltinESMExports();
}

/** Makes the assembly's functions hash as this process does: cheaply in most tests, and in full in a benchmark. */
export function shareHashing({ template }) {
  if (!crypto.argon2.real) return;
  for (const { Type, Properties } of Object.values(template.Resources)) {
    const variables = Type === 'AWS::Lambda::Function' && Properties.Environment?.Variables;
    if (variables?.BATON_SETTINGS) variables.NODE_OPTIONS = `--import=${CHEAP_HASH}`;
  }
}
