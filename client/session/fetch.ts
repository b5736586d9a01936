import { abortable } from './abort.ts';
import type { AccessToken } from './access-token.ts';
import type { CookieCheck } from './cookie-check.ts';
import { ignore, SessionError } from './error.ts';
import type { Readiness } from './readiness.ts';
import type { Refresher } from './refresh.ts';
import { hasStreamBody, mayHaveTakenEffect } from './repeatable.ts';
import { readReply } from './reply.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { hasPendingLogouts } from './stored-item.ts';

interface Parts {
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly refresher: Refresher;
  readonly readiness: Readiness;
  readonly cookieCheck: CookieCheck;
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

/** Baton answers a wrong password with 401 too. Sending that again would count as a second guess. */
const isWrongPassword = async (url: string, response: Response): Promise<boolean> =>
  url.includes('/auth/') && (await readReply(response.clone())).body.error === 'invalid_credentials';

/** Makes the `fetch` that adds credentials, and that refreshes and retries once after a 401. */
export function createAuthorizedFetch(settings: Settings, parts: Parts): typeof fetch {
  const { store, accessToken, refresher, readiness, cookieCheck } = parts;
  const currentUser = (): string | undefined => store.current().session?.userId;

  function credentialsFor(request: Request): RequestCredentials {
    if (settings.transport !== 'cookie' || request.credentials === 'omit') return request.credentials;
    // Cookies outlive a logout that the server has yet to hear of.
    return hasPendingLogouts(store.current()) ? 'omit' : 'include';
  }

  /** `init` may hold a runtime's own options. */
  function send(request: Request, init: RequestInit): Promise<Response> {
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

  return async (input, init) => {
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

    const sentLeaseId = accessToken.leaseId();
    const isStream = hasStreamBody(request, init);
    // A copy, so that the body is still there for a retry.
    const response = await send(isStream ? request : request.clone(), { ...init, signal });
    if (response.status !== 401 || !user || (await isWrongPassword(url, response))) return response;

    const refreshing = refresher.refresh(sentLeaseId).then(cookieCheck.confirm);
    if (isStream || mayHaveTakenEffect(request, response)) {
      // The refresh is then only for the next call, so its failure must not hide this reply.
      await abortable(refreshing.catch(ignore), signal);
      return response;
    }
    await abortable(refreshing, signal);
    // A request is never retried as another user, or as nobody.
    if (currentUser() !== user) return response;
    response.body?.cancel().catch(ignore);
    return send(request, { ...init, signal });
  };
}
