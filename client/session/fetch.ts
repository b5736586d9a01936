import type { AccessToken } from './access-token.ts';
import type { Send } from './api.ts';
import { SessionError } from './error.ts';
import { abortable, ignore } from './promises.ts';
import type { Readiness } from './readiness.ts';
import type { BeginRecovery } from './recovery.ts';
import { refusalIn } from './refusal.ts';
import { hasStreamBody, mayHaveTakenEffect } from './repeatable.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { hasPendingLogouts } from './stored-item.ts';

interface Parts {
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly readiness: Readiness;
  readonly beginRecovery: BeginRecovery;
}

/** What a call to `fetch` asks for. A `Request` built from the caller's own would use up its body. */
function inspect(
  input: RequestInfo | URL,
  init?: RequestInit,
): { url: string; headers: Headers; signal: AbortSignal | undefined } {
  // These are undefined unless `input` is a Request.
  const given = input as Partial<Request>;
  const { url, headers } = new Request(given.url ?? `${input}`, { headers: init?.headers ?? given.headers });
  // The caller's own signal: Node stops updating that of a copy once the copy is collected.
  return { url, headers, signal: init?.signal ?? given.signal };
}

/** The slash ends the host, so neither `api.example.com.evil.test` nor `api.example.com@evil.test` passes. */
const isAt = (origin: string, url: string): boolean => `${url}/`.startsWith(new Request(`${origin}/`).url);

/** Makes the `fetch` that adds credentials, and that sends a refused request again where that is safe. */
export function createAuthorizedFetch(settings: Settings, parts: Parts): Send {
  const { store, accessToken, readiness, beginRecovery } = parts;
  const currentUser = (): string | undefined => store.current().session?.userId;

  function credentialsFor(request: Request): RequestCredentials {
    if (settings.transport !== 'cookie' || request.credentials === 'omit') return request.credentials;
    // Cookies outlive a logout that the server has yet to hear of.
    return hasPendingLogouts(store.current()) ? 'omit' : 'include';
  }

  /** `init` may hold a runtime's own options. */
  async function send(request: Request, init: RequestInit): Promise<Response> {
    const headers = new Headers(request.headers);
    const token = accessToken.value();
    if (token) headers.set('authorization', `Bearer ${token}`);
    return settings.fetch(request, {
      ...init,
      body: undefined,
      headers,
      credentials: credentialsFor(request),
      // Passing any options to `fetch` would otherwise reset it.
      referrerPolicy: request.referrerPolicy,
    });
  }

  return async (input, init, onWait) => {
    const { url, headers, signal } = inspect(input, init);
    const isTrusted = settings.trustedOrigins.some((origin) => isAt(origin, url));
    if (!isTrusted || headers.has('authorization')) return settings.fetch(input, init);

    const request = new Request(input, init);
    const userAtCall = currentUser();
    await abortable(readiness.ensureAccess(), signal);
    const user = currentUser();
    if (userAtCall && user && userAtCall !== user) {
      throw new SessionError('user_changed', 'Another user has signed in, so the request was not sent.');
    }

    if (!user) return send(request, { ...init, signal });

    const isStream = hasStreamBody(request, init);
    const recovery = beginRecovery(`${user} ${request.method} ${url.split(/[?#]/)[0]}`, onWait);
    for (;;) {
      const sentLease = accessToken.currentLease();
      // A copy, so that the body is still there for a retry.
      const outcome = send(isStream ? request : request.clone(), { ...init, signal });
      const refusal = await refusalIn(outcome, request, signal);
      if (!refusal) {
        recovery.noteAdmitted(sentLease);
        return outcome;
      }

      const response = await outcome.catch(ignore);
      const isRepeatable = !isStream && !mayHaveTakenEffect(request, refusal, response);
      const mayRepeat = await abortable(recovery.prepare(sentLease, refusal, isRepeatable), signal);
      // A request is never retried as another user, or as nobody.
      if (!mayRepeat || currentUser() !== user) return outcome;
      response?.body?.cancel().catch(ignore);
    }
  };
}
