import { randomUUID } from 'node:crypto';
import { parseSetCookie } from 'cookie';
import type { AdminActions, StartedSession, StartSessionInput } from '../../layers/core/contract/admin.ts';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { hostOnly } from '../local/gateway/host-only-cookies.ts';
import type { Ready } from './messages.ts';

/** A user whom a test has signed in. */
export interface LocalUser {
  /** The id that your functions see. */
  readonly userId: string;
  /** The id of the new session. */
  readonly sessionId: string;
  /** It is not refreshed, so sign in again once it has expired. */
  readonly accessToken: string;
  /** The `Set-Cookie` values with which a browser has this session. Empty unless `transport` uses cookies. */
  readonly cookies: readonly string[];
  /** Calls one of the app's APIs with the access token. A path is taken from the app's `url`. */
  fetch(url: string | URL, init?: RequestInit): Promise<Response>;
}

function accessTokenOf({ access_token, cookies }: StartedSession): string {
  const inCookie = cookies
    .map((cookie) => parseSetCookie(cookie))
    .find(({ name, value }) => value && (name === COOKIES.access || name === COOKIES.sharedAccess))?.value;
  return access_token ?? inCookie ?? '';
}

export async function signIn(
  admin: AdminActions,
  app: Ready,
  input: Partial<StartSessionInput> = {},
): Promise<LocalUser> {
  const session = await admin.startSession({
    ...input,
    userId: input.userId ?? `test:${randomUUID()}`,
    transport: input.transport ?? (app.transports.includes('bearer') ? 'bearer' : app.transports[0]),
  });
  const accessToken = accessTokenOf(session);
  return {
    userId: session.user_id,
    sessionId: session.session_id,
    accessToken,
    cookies: session.cookies.map(hostOnly),
    async fetch(given, init) {
      const url = new URL(given, app.url);
      if (!Object.values(app.urls).includes(url.origin)) {
        throw new TypeError(`${url.origin} is not one of the app's APIs, so the token is not sent there.`);
      }
      const headers = new Headers(init?.headers);
      headers.set('authorization', `Bearer ${accessToken}`);
      return fetch(url, { ...init, headers });
    },
  };
}
