import { CookieJar } from 'tough-cookie';
import { afterAll } from 'vitest';
import { createSessionClient } from '../../client/session/index.ts';
import { assertMatchesOpenApi } from '../support/openapi.ts';
import { PASSWORD } from '../support/password.ts';

export const TRANSPORTS = ['cookie', 'bearer', 'hybrid'];
export const PAST_GRACE = 31;
export const PAST_EXPIRY = 310;

let users = 0;

// A client keeps trying to deliver a logout, and must not do so into the next file of this process.
let isFileOver = false;
afterAll(() => {
  isFileOver = true;
});

export async function newUser(baton) {
  const credentials = { username: `user-${++users}`, password: PASSWORD };
  const { userId } = (await baton.admin('createUser', credentials)).user;
  return { ...credentials, userId };
}

export const offline = () => Promise.reject(new TypeError('fetch failed'));
export const html = (status) => async () =>
  new Response('<h1>Accept our terms</h1>', { status, headers: { 'content-type': 'text/html' } });

/** Asynchronous like a phone's secure store, with switches to break it. */
function createStorage() {
  const items = new Map();
  const storage = { items, readable: true, writable: true };
  const guard = (ability, action) => async (key, value) => {
    if (!storage[ability]) throw new Error(`The store is not ${ability}`);
    return action(key, value);
  };
  return Object.assign(storage, {
    getItem: guard('readable', (key) => items.get(key) ?? null),
    setItem: guard('writable', (key, value) => items.set(key, value)),
    removeItem: guard('writable', (key) => items.delete(key)),
    text: () => [...items.values()].join(),
  });
}

async function checkReply(request, response) {
  const text = await response.clone().text();
  const { status, headers } = response;
  const path = new URL(request.url).pathname;
  assertMatchesOpenApi({
    method: request.method,
    path,
    status,
    headers,
    body: text ? JSON.parse(text) : undefined,
  });
}

/**
 * A storage, a cookie jar and a network to the runner. Each `open()` is a launch of the app, or another tab.
 * An interceptor gets `(forward, request)`, and cookies reach the jar only with the reply that it returns.
 */
export function createDevice(baton, transport) {
  const site = 'https://localhost';
  const interceptors = new Map();

  async function send(input, init) {
    if (isFileOver) return offline();
    const request = new Request(input, init);
    const path = new URL(request.url).pathname;
    const usesJar = request.credentials === 'include' && device.keepsCookies;
    const cookie = usesJar && device.jar.getCookieStringSync(site);
    if (cookie) request.headers.set('cookie', cookie);
    device.requests.push({ path, headers: request.headers });
    const forward = async () => {
      const response = await fetch(request.clone());
      await checkReply(request, response);
      return response;
    };
    const interceptor = interceptors.get(path) ?? interceptors.get('*') ?? forward;
    const response = await interceptor(forward, request);
    if (usesJar) for (const line of response.headers.getSetCookie()) device.jar.setCookieSync(line, site);
    return response;
  }

  const device = {
    storage: createStorage(),
    jar: new CookieJar(),
    keepsCookies: true,
    requests: [],
    fetch: send,
    sent: (path) => device.requests.filter((request) => request.path === path),
    cookies: () => device.jar.getCookiesSync(site),
    open: () => createSessionClient({ baseUrl: baton.url, transport, storage: device.storage, fetch: send }),
    intercept: (path, interceptor) => interceptors.set(path, interceptor),
    heal: () => interceptors.clear(),
    /** The server does its work, and the reply is dropped. */
    loseReplies: (path) => device.intercept(path, (forward) => forward().then(offline)),
    /** Holds back the next reply. Resolves, once the server has answered, to the function that lets it go. */
    holdReply: (path) =>
      new Promise((answered) => {
        device.intercept(path, async (forward) => {
          interceptors.delete(path);
          const response = await forward();
          await new Promise(answered);
          return response;
        });
      }),
  };
  return device;
}

export async function signedIn(baton, transport) {
  const user = await newUser(baton);
  const device = createDevice(baton, transport);
  const auth = device.open();
  await auth.login(user);
  await auth.restore();
  device.requests.length = 0;
  return { user, device, auth };
}

export const apiStatus = async (baton, auth, init?) =>
  (await auth.fetch(`${baton.url}/api/strict/me`, init)).status;

export const liveSessions = async (baton, { userId }) =>
  (await baton.admin('listSessions', { userId })).sessions;
