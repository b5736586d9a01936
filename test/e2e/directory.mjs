import { PASSWORD } from '../support/password.ts';

/** An authenticator whose answer depends on the name, for the end-to-end tests. */
const ANSWERS = {
  throws: ({ password }) => Promise.reject(new Error(`No luck with ${password}`)),
  crashes: () => process.exit(1),
  hangs: () => new Promise(() => {}),
  'says-nothing': () => undefined,
  'says-true': () => true,
  'says-both': () => ({ userId: 'crm:1', ok: false }),
  'gives-a-number': () => ({ userId: 7 }),
  'gives-a-built-in-id': () => ({ userId: `btu_${'0'.repeat(32)}` }),
  'gives-a-reserved-claim': () => ({ userId: 'crm:1', claims: { sub: 'crm:2' } }),
};

export async function handler(request) {
  const { username, typedUsername, password } = request;
  if (username in ANSWERS) return ANSWERS[username](request);
  if (password !== PASSWORD) return { refused: true };
  return { userId: `crm:${username}`, claims: { typedUsername } };
}
