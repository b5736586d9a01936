import { randomBytes } from 'node:crypto';
import type { Clock } from '../clock.ts';
import type { Registration } from './registration.ts';

/** The most that RFC 6749, 4.1.2 recommends. */
const CODE_MS = 10 * 60 * 1000;

/** What the developer agreed to on the sign-in page, and for which request. */
export interface Grant {
  readonly registration: Registration;
  readonly email: string;
  readonly verified: boolean;
  /** Only with the scope `profile`. */
  readonly name?: string;
  readonly challenge: string;
  readonly nonce?: string;
}

export interface DatedGrant extends Grant {
  readonly grantedAt: number;
}

/** Authorization codes, or access tokens. Each stands for a grant, for ten minutes. */
export class Codes {
  readonly #clock: Clock;
  readonly #grants = new Map<string, DatedGrant>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  issue(grant: Grant): string {
    this.#dropExpired();
    const code = randomBytes(32).toString('base64url');
    this.#grants.set(code, { ...grant, grantedAt: this.#clock.now() });
    return code;
  }

  find(code: string): DatedGrant | undefined {
    this.#dropExpired();
    return this.#grants.get(code);
  }

  /** An authorization code works once, whether or not the rest of its request is right. */
  spend(code: string): DatedGrant | undefined {
    const grant = this.find(code);
    this.#grants.delete(code);
    return grant;
  }

  #dropExpired(): void {
    for (const [code, { grantedAt }] of this.#grants) {
      if (this.#clock.now() >= grantedAt + CODE_MS) this.#grants.delete(code);
    }
  }
}
