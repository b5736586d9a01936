import type { Session } from '../../layers/core/contract/session.ts';
import { VerificationError } from '../../layers/core/tokens/verify/verification-error.ts';
import { createVerifier, type IncomingRequest, type Verifier } from '../verifier.ts';
import type { VerifierOptions } from '../verifier-setup.ts';

/** However many visitors wait for a new key, the keys are asked for no more often than this. */
const RENEW_EVERY_MS = 1000;
/** The `jwks` function keeps its list for 5 s. A key that takes longer may itself have been revoked. */
const MAX_WAIT_SECONDS = 7;

/**
 * A verifier that can start again with no keys. An ordinary one waits 10 s between two requests for an unknown
 * key, which is right for tokens that anyone may have made up, but too long for one that Baton has just issued.
 */
export interface RenewingVerifier<UserClaims> extends Verifier<UserClaims> {
  /** Verifies against keys that were fetched within the last second. */
  verifyWithNewKeys(input: string | IncomingRequest): Promise<Session<UserClaims>>;
  /** For a token straight from Baton, whose key may not be published for another `retryFor` seconds. */
  verifyIssued(request: IncomingRequest, retryFor: number): Promise<Session<UserClaims>>;
}

export const isRefusal = (error: unknown): boolean =>
  error instanceof VerificationError && error.status === 401;

export function createRenewingVerifier<UserClaims>(options: VerifierOptions): RenewingVerifier<UserClaims> {
  let current = createVerifier<UserClaims>(options);
  let newest = { verifier: current, madeAt: Number.NEGATIVE_INFINITY };

  async function verifyWithNewKeys(input: string | IncomingRequest): Promise<Session<UserClaims>> {
    if (Math.abs(Date.now() - newest.madeAt) >= RENEW_EVERY_MS) {
      newest = { verifier: createVerifier<UserClaims>(options), madeAt: Date.now() };
    }
    const { verifier } = newest;
    const session = await verifier.verify(input);
    // Only now is it known to have keys, so that an outage can't cost this server those that it holds.
    if (verifier === newest.verifier) current = verifier;
    return session;
  }

  async function verifyIssued(request: IncomingRequest, retryFor: number): Promise<Session<UserClaims>> {
    const verifyOnce = (): Promise<Session<UserClaims>> =>
      current
        .verify(request)
        .catch((error) => (isRefusal(error) ? verifyWithNewKeys(request) : Promise.reject(error)));
    for (let waited = 0; waited < Math.min(retryFor, MAX_WAIT_SECONDS); waited++) {
      try {
        return await verifyOnce();
      } catch (error) {
        if (!isRefusal(error)) throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, RENEW_EVERY_MS));
    }
    return verifyOnce();
  }

  return { verify: (input) => current.verify(input), verifyWithNewKeys, verifyIssued };
}
