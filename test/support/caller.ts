import { CookieJar } from 'tough-cookie';
import { assertMatchesOpenApi } from './openapi.ts';
import { PASSWORD } from './password.ts';

let users = 0;
export const newName = () => `person-${++users}`;

/**
 * Plain HTTP calls to the runner, each checked against the OpenAPI description. A caller has a cookie jar that
 * follows a browser's rules, as if the service were at `site`. `headers` go with every call.
 */
export function createCaller(baton, { site = 'https://localhost', headers: standing } = {}) {
  const jar = new CookieJar(undefined, { prefixSecurity: 'strict' });

  /** A body that is not a string is sent as JSON. With `keepCookies: false` the reply has not landed yet. */
  async function call(route, { body, token, headers, keepCookies = true } = {}) {
    const [method, path] = route.split(' ');
    const cookie = await jar.getCookieString(site);
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(baton.url + path, {
      method,
      body: isRaw ? body : JSON.stringify(body),
      headers: {
        ...(cookie && { cookie }),
        ...(token && { authorization: `Bearer ${token}` }),
        ...standing,
        ...headers,
      },
    });
    const text = await response.text();
    const reply = {
      status: response.status,
      headers: response.headers,
      body: text ? JSON.parse(text) : undefined,
      cookies: response.headers.getSetCookie(),
    };
    assertMatchesOpenApi({ method, path, ...reply });
    if (keepCookies) land(reply);
    return reply;
  }

  function land({ cookies }) {
    for (const cookie of cookies) jar.setCookieSync(cookie, site);
  }

  const signIn = (route) => (username, transport, request) =>
    call(route, { body: { username, password: PASSWORD, transport }, ...request });

  return {
    call,
    land,
    signup: signIn('POST /auth/signup'),
    login: signIn('POST /auth/login'),
    refresh: (refresh_token, request) => call('POST /auth/refresh', { body: { refresh_token }, ...request }),
    /** The cookies that a browser would send to `url`, by name. */
    cookies: (url = site) =>
      Object.fromEntries(jar.getCookiesSync(url).map(({ key, value }) => [key, value])),
  };
}

/** `200`, or the status with the error's reason or code. */
export const outcomeOf = ({ status, body }) =>
  [status, body?.reason ?? body?.error].filter(Boolean).join(' ');
