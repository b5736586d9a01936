import { SessionError } from './error.ts';
import { withDeadline } from './promises.ts';
import { type Reply, readReply } from './reply.ts';

/** Baton's slowest route gives up after 13.5 s. */
const REQUEST_TIMEOUT_MS = 15_000;

const JSON_TYPE = { 'content-type': 'application/json' };

/** Baton's routes under `/auth`. Any status is a reply. A call rejects only if `send` does, or takes too long. */
export interface Api {
  get<Fields>(route: string): Promise<Reply<Fields>>;
  post<Fields>(route: string, body: object, headers?: Record<string, string>): Promise<Reply<Fields>>;
  patch<Fields>(route: string, body: object): Promise<Reply<Fields>>;
  delete(route: string): Promise<Reply>;
}

/** A `fetch` that calls `onWait` whenever it holds the request back on purpose, so that no time limit counts that. */
export type Send = (input: RequestInfo | URL, init?: RequestInit, onWait?: () => void) => Promise<Response>;

export interface Target {
  /** With no trailing slash. */
  readonly baseUrl: string;
  readonly credentials: RequestCredentials;
}

export function createApi({ baseUrl, credentials }: Target, send: Send): Api {
  function call<Fields>(route: string, init: RequestInit, body?: object): Promise<Reply<Fields>> {
    const url = `${baseUrl}/auth/${route}`;
    return withDeadline(REQUEST_TIMEOUT_MS, async (signal, restart) =>
      readReply<Fields>(
        await send(url, { ...init, signal, credentials, body: JSON.stringify(body) }, restart),
      ),
    ).catch((cause) => {
      if (cause instanceof SessionError) throw cause;
      const message = `No reply from ${url}. Check the network and allowedOrigins.`;
      throw new SessionError('network_error', message, { cause });
    });
  }

  return {
    get: (route) => call(route, { method: 'GET' }),
    post: (route, body, headers) =>
      call(route, { method: 'POST', headers: { ...JSON_TYPE, ...headers } }, body),
    patch: (route, body) => call(route, { method: 'PATCH', headers: { ...JSON_TYPE } }, body),
    delete: (route) => call(route, { method: 'DELETE' }),
  };
}
