import { browserSupportsWebAuthn } from '@simplewebauthn/browser';
import { bodyWith, connect } from '../companion/connect.ts';
import type { Api } from '../session/api.ts';
import { abortable } from '../session/promises.ts';
import { expectNoContent } from '../session/reply.ts';
import { waitForAutofill } from './autofill.ts';
import { browserPrompts, type Prompts } from './browser.ts';
import { cancelled, rethrow, unavailable } from './errors.ts';
import type { Passkey, PasskeyClient, PasskeyClientOptions } from './types.ts';

const askForOptions = async (api: Api, route: string): Promise<object> =>
  bodyWith('challenge', await api.post<{ challenge: string }>(`${route}/options`, {}));

function routeOf(id: string): string {
  // Anything else could address another route.
  if (typeof id !== 'string' || !/^\w+$/.test(id)) throw new TypeError("This call takes a passkey's id.");
  return `passkeys/${id}`;
}

/**
 * Makes the client for passkeys.
 *
 * @example
 * const passkeys = createPasskeyClient({ baseUrl: 'https://auth.example.com', session: auth });
 * await passkeys.login();
 */
export function createPasskeyClient(options: PasskeyClientOptions): PasskeyClient {
  const { open, signedIn, signIn, reauthenticate } = connect('createPasskeyClient', options);
  const { session, authenticator } = options;
  const isSupported = (): boolean => Boolean(authenticator) || browserSupportsWebAuthn();

  /** Gets a challenge for the route, and has the user answer it. */
  async function ask(kind: keyof Prompts, api: Api, route: string, signal?: AbortSignal): Promise<object> {
    if (!isSupported()) throw unavailable('They need a page on https, or the authenticator option.');
    try {
      const json = await abortable(askForOptions(api, route), signal);
      const answer = authenticator ? authenticator[kind](json) : browserPrompts[kind](json, signal);
      const credential = await abortable(answer, signal);
      if (!credential) throw cancelled();
      return credential;
    } catch (error) {
      return rethrow(error, signal);
    }
  }

  return {
    isSupported,
    async login(input = {}) {
      const route = 'login/passkey';
      const credential = await (input.autofill
        ? waitForAutofill(session, () => askForOptions(open, route), input.signal)
        : ask('get', open, route, input.signal));
      await signIn(route, input, { credential });
    },
    async reauthenticate({ signal, context } = {}) {
      const route = 'reauthenticate/passkey';
      await reauthenticate(route, { credential: await ask('get', signedIn, route, signal), context });
    },
    async add({ name, signal } = {}) {
      const credential = await ask('create', signedIn, 'passkeys', signal);
      return bodyWith('id', await signedIn.post<Passkey>('passkeys', { credential, name }));
    },
    rename: async (id, name) => expectNoContent(await signedIn.patch(routeOf(id), { name })),
    remove: async (id) => expectNoContent(await signedIn.delete(routeOf(id))),
    list: async () =>
      bodyWith('passkeys', await signedIn.get<{ passkeys: Passkey[] | null }>('methods')).passkeys ?? [],
  };
}
