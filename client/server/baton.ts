import { Unavailable } from '../../layers/core/contract/errors.ts';
import type { ServerSettings } from './options.ts';
import { cookiesForBaton, type Visit } from './visit.ts';

/** Baton's slowest route gives up after 13.5 s. */
const REQUEST_TIMEOUT_MS = 15_000;

/** Marks this server's own requests, so that one which comes back to it is not sent round again. */
export const PASSED_ON_HEADER = 'x-baton-passed-on';

export interface BatonRequest {
  readonly method: string;
  readonly headers?: Headers;
  readonly body?: BodyInit;
}

export interface Refresh {
  readonly isRefused: boolean;
  readonly setCookies: string[];
  /** For how many seconds the new token's key may still be unknown to verifiers. */
  readonly retryFor: number;
}

/** `unclear` is API Gateway's own 500, which may stand for a refusal or for an outage. */
export type Liveness = 'live' | 'refused' | 'unclear';

/** Baton, as reached with one visitor's cookies. A call throws `Unavailable` if it gets no clear answer. */
export interface Baton {
  /** Gives any reply, read to its end. */
  send(path: string, request: BatonRequest): Promise<Response>;
  /** After a refusal, Baton makes sure that it signs with its newest key. */
  refresh(options: { readonly isAfterRefusal: boolean }): Promise<Refresh>;
  /** Asks about the session of this access token, or else that of the cookies. */
  liveness(token?: string): Promise<Liveness>;
  /** Gives the `Set-Cookie` values of the reply. */
  logOut(sessionId: string): Promise<string[]>;
}

const unexpected = (path: string, { status }: Response): Unavailable =>
  new Unavailable(`Baton answered ${path} with status ${status}.`);

/** A proxy may add a port. */
const isAddress = (text: string): boolean => /^[\da-f.:[\]]+$/i.test(text);

export function batonFor({ baseUrl, proxySecret }: ServerSettings, { jar, clientIp }: Visit): Baton {
  async function send(
    path: string,
    { method, headers = new Headers(), body }: BatonRequest,
  ): Promise<Response> {
    headers.set(PASSED_ON_HEADER, '1');
    const cookie = cookiesForBaton(jar);
    if (cookie) headers.set('cookie', cookie);
    if (proxySecret && clientIp && isAddress(clientIp)) {
      headers.set('x-baton-proxy-secret', proxySecret);
      headers.set('x-forwarded-for', clientIp);
    }
    try {
      // Not tied to the visitor's own signal: a refresh that is cut off may still spend the token.
      const signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS);
      const reply = await fetch(baseUrl + path, {
        method,
        headers,
        body,
        signal,
        redirect: 'manual',
        cache: 'no-store',
      });
      const bytes = await reply.arrayBuffer();
      return new Response(bytes.byteLength > 0 ? bytes : null, reply);
    } catch (cause) {
      throw new Unavailable(`No reply came from ${baseUrl}.`, { cause });
    }
  }

  const post = (path: string, body: object): Promise<Response> =>
    send(path, {
      method: 'POST',
      headers: new Headers({ 'content-type': 'application/json' }),
      body: JSON.stringify(body),
    });

  return {
    send,
    async refresh({ isAfterRefusal }) {
      const reply = await post('/auth/refresh', {
        access_cookie: true,
        after_refusal: isAfterRefusal || undefined,
      });
      const body = await reply.json().catch(() => undefined);
      const isRefused = reply.status === 401 && body?.error === 'invalid_grant';
      if (!isRefused && !(reply.status === 200 && body?.session_id)) throw unexpected('/auth/refresh', reply);
      return { isRefused, setCookies: reply.headers.getSetCookie(), retryFor: body.retry_for ?? 0 };
    },
    async liveness(token) {
      const headers = new Headers(token ? { authorization: `Bearer ${token}` } : {});
      const reply = await send('/auth/session', { method: 'GET', headers });
      if (reply.status === 401) return 'refused';
      const body = await reply.json().catch(() => undefined);
      if (reply.status === 403 && body?.message === 'Forbidden') return 'refused';
      if (reply.status === 500 && body?.message === 'Internal Server Error') return 'unclear';
      if (reply.status !== 200 || !body?.session_id) throw unexpected('/auth/session', reply);
      return 'live';
    },
    async logOut(sessionId) {
      const reply = await post('/auth/logout', { session_id: sessionId });
      if (reply.status !== 204) throw unexpected('/auth/logout', reply);
      return reply.headers.getSetCookie();
    },
  };
}
