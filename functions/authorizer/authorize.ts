import { describeError } from '../../layers/core/contract/errors.ts';
import { hasRequiredClaims } from '../../layers/core/contract/required-claims.ts';
import type { Session } from '../../layers/core/contract/session.ts';
import type { AuthorizerSettings } from '../../layers/core/contract/settings.ts';
import { CopyThenJwks } from '../../layers/core/tokens/keys/copy/copy-source.ts';
import { requireAuthAge } from '../../layers/core/tokens/verify/auth-age.ts';
import { nodeFetchJson } from '../../layers/core/tokens/verify/node-request.ts';
import { createTokenVerifier, type VerifiedToken } from '../../layers/core/tokens/verify/token-verifier.ts';
import { VerificationError } from '../../layers/core/tokens/verify/verification-error.ts';
import { type RequestView, verifyRequest } from '../../layers/core/tokens/verify/verify-request.ts';
import { type AuthorizerEvent, readApiCall } from './api-kinds.ts';

type Verdict = { readonly session: Session } | { readonly status: 401 | 403; readonly reason: string };

/**
 * Writes one line with the fields that the service's other functions use. Lambda would turn a line from `console`
 * into a string inside its own JSON, where no query can reach the fields.
 */
function log(level: 'INFO' | 'WARN' | 'ERROR', event: string, detail: object): void {
  const timestamp = new Date().toISOString();
  process.stdout.write(`${JSON.stringify({ level, timestamp, message: event, event, ...detail })}\n`);
}

/** `isCurrent` is the revocation check of the `recent` and `strict` modes. */
export function createAuthorizer(
  settings: AuthorizerSettings,
  isCurrent?: (token: VerifiedToken) => Promise<boolean>,
): (event: AuthorizerEvent) => Promise<object> {
  const warn = (error: string): void => log('WARN', 'key_copy_unusable', { error });
  const keySource = settings.keyCopy && new CopyThenJwks(settings.keyCopy, settings.jwksUrl, warn);
  const verifyToken = createTokenVerifier({ ...settings, keySource, fetchJson: nodeFetchJson });

  async function judge(request: RequestView): Promise<Verdict> {
    try {
      const token = await verifyRequest(request, verifyToken, settings);
      // Before the claims: a 401 makes the client refresh, which may bring the claim that is missing.
      if (isCurrent && !(await isCurrent(token))) {
        return { status: 401, reason: 'The session has ended or its claims have changed.' };
      }
      if (!hasRequiredClaims(token.session.claims, settings.requiredClaims)) {
        return { status: 403, reason: 'A required claim is missing.' };
      }
      // Last, so that nobody is asked to sign in again for a route that would still refuse them.
      requireAuthAge(token, settings.maxAuthAge);
      return token;
    } catch (error) {
      if (error instanceof VerificationError && error.status !== 503) {
        return { status: error.status, reason: error.message };
      }
      log('ERROR', 'request_failed', { error: describeError(error) });
      // The gateway answers 500: nobody is let in, and nobody is told to sign out.
      throw new Error(describeError(error));
    }
  }

  return async (event) => {
    const call = readApiCall(event, settings.cacheSeconds);
    const verdict = await judge(call.request);
    if ('session' in verdict) return call.allow(verdict.session);
    // The gateway tells the caller nothing, so this is the only place to learn why.
    log('INFO', 'request_refused', verdict);
    return (settings.refusalStatus ?? verdict.status) === 401 ? call.unauthorized() : call.forbid();
  };
}
