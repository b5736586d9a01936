import { PASSWORD } from './password.ts';

export const WRONG = 'not the password';

/** The keys that a table call names, alone or in a batch of reads. */
export const keysIn = ({ input }) =>
  input.Key ? [input.Key] : Object.values(input.RequestItems ?? {}).flatMap(({ Keys }) => Keys ?? []);

/** Whether a table call is about counts of attempts, and nothing else. */
export const isAboutCounters = (call) =>
  keysIn(call).length > 0 && keysIn(call).every(({ pk }) => /^(guess|mail)#/.test(pk.S));

let addresses = 0;
/** An IPv4 address that no other request of this test file has used. */
export const newAddress = () => `198.18.${++addresses >> 8}.${addresses & 255}`;

/** A bearer login from a new address, unless told otherwise. Other fields go in the body. */
export const logIn = (service, username, { ip = newAddress(), cookies, headers, route, ...fields } = {}) =>
  service.send(route ?? 'POST /auth/login', {
    body: { username, password: PASSWORD, transport: 'bearer', ...fields },
    ip,
    cookies,
    headers,
  });

export const signUp = (service, username, request) =>
  logIn(service, username, { route: 'POST /auth/signup', ...request });

/** Sends wrong passwords until one gets 429, and says how many were judged. `request` may be a function. */
export async function guessesLeft(service, username, request = {}) {
  for (let judged = 0; judged < 50; judged++) {
    const fields = typeof request === 'function' ? request(judged) : request;
    const { status } = await logIn(service, username, { password: WRONG, ...fields });
    if (status === 429) return judged;
    if (status !== 401) throw new Error(`A guess got ${status}.`);
  }
  return Number.POSITIVE_INFINITY;
}
