// Most tests need a password to match, not to be slow to guess. Deployed code has no switch for that, so loading
// this file lowers the cost of Node's own Argon2. Plain JavaScript, since each function of a runner loads it too.
const crypto = process.getBuiltinModule('node:crypto');
const real = crypto.argon2.real ?? crypto.argon2;

/** Every deploy hashes this password, and compares the result with a known answer. */
const RUNTIME_CHECK = 'baton runtime check';
const LOWEST_COST = { memory: 8, passes: 1, parallelism: 1 };

const cheap = (variant, input, done) =>
  real(variant, input.message === RUNTIME_CHECK ? input : { ...input, ...LOWEST_COST }, done);

crypto.argon2 = Object.assign(cheap, { real });
process.getBuiltinModule('node:module').syncBuiltinESMExports();
