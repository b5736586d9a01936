import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import type { Clock } from '../clock.ts';
import type { Log } from '../log.ts';
import { type Listener, listen, replyWith } from '../loopback.ts';
import type { SavedState } from '../saved-state.ts';
import { Codes } from './codes.ts';
import { answerAsProvider } from './endpoints.ts';
import { IdTokens } from './id-tokens.ts';
import type { Registration } from './registration.ts';

const SAVED_PORT = 'provider-port';

interface Parts {
  readonly state: SavedState;
  readonly clock: Clock;
  readonly log: Log;
}

/**
 * An OpenID provider for development, with an issuer for each name. An identity includes its issuer, so the port
 * is kept with the data, and does not follow `--port`. To a browser, 127.0.0.1 is another site than localhost,
 * as a real provider would be.
 */
export class StandInProvider {
  readonly clientSecret = randomBytes(32).toString('base64url');
  registrations: readonly Registration[] = [];
  readonly #parts: Parts;
  #listener?: Listener;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Starts to listen, unless it does so already. */
  async origin(): Promise<string> {
    this.#listener ??= await this.#listen();
    return `http://127.0.0.1:${this.#listener.port}`;
  }

  async close(): Promise<void> {
    await this.#listener?.close();
  }

  async #listen(): Promise<Listener> {
    const { state, clock, log } = this.#parts;
    const issued = {
      codes: new Codes(clock),
      accessTokens: new Codes(clock),
      idTokens: new IdTokens(clock),
      introduced: new Set<string>(),
    };
    const handle = replyWith(async (request) => {
      const origin = await this.origin();
      return answerAsProvider({ origin, registrations: this.registrations, ...issued }, request);
    }, log.runner);

    const saved = state.get<number>(SAVED_PORT);
    try {
      const listener = await listen(createServer(handle), saved);
      state.set(SAVED_PORT, listener.port);
      return listener;
    } catch (error) {
      if (saved === undefined) throw error;
      log.runner(
        `The stand-in provider's port ${saved} is in use, so identities that were linked before won't sign in. Free it and start again.`,
      );
      return listen(createServer(handle));
    }
  }
}
