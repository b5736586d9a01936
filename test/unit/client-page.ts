import { vi } from 'vitest';
import { createSessionClient } from '../../client/session/index.ts';
import { BASE } from './client-script.ts';

export const OTHER_HOST = 'https://app.example.com';

export const idle = () => new Promise((resolve) => setImmediate(resolve));

/**
 * A browser with no Web Locks and a scripted Baton. `holder` is the user whose cookies it has, and a session has
 * its user's name. A reply describes the cookies as they were when the request left.
 */
export function pretendBrowser(origin) {
  const items = new Map();
  const gates = new Map();
  const browser = { holder: undefined, requests: [], retryKeys: [], unreachable: new Set() };

  const tokensOf = (user) => Response.json({ user_id: user, session_id: user, expires_in: 300 });
  const refusal = () => Response.json({ error: 'invalid_grant', reason: 'unknown' }, { status: 401 });
  function answer(path, body) {
    if (path === '/auth/login') browser.holder = body.username;
    const { holder } = browser;
    if (path === '/auth/cookies') return Response.json({ session_ids: holder ? [holder] : [] });
    if (path !== '/auth/logout') return holder ? tokensOf(holder) : refusal();
    if ((body.session_id ?? holder) === holder) browser.holder = undefined;
    return new Response(null, { status: 204 });
  }

  async function fetch(input, init) {
    const path = new URL(input.url ?? input).pathname;
    if (path === '/auth/refresh') browser.retryKeys.push(init.headers['idempotency-key']);
    if (browser.unreachable.has(path)) throw new TypeError('Failed to fetch');
    browser.requests.push(path);
    const response = answer(path, JSON.parse(init.body ?? '{}'));
    const gate = gates.get(path);
    gates.delete(path);
    await gate;
    return response;
  }

  vi.stubGlobal('location', new URL(origin));
  vi.stubGlobal('navigator', {});
  vi.stubGlobal('BroadcastChannel', undefined);
  vi.stubGlobal('localStorage', {
    getItem: (name) => items.get(name),
    setItem: (name, text) => items.set(name, text),
    clear: () => items.clear(),
  });

  return Object.assign(browser, {
    /** Holds back the next reply from this path, until the function that it gives is called. */
    delay(path) {
      const { promise, resolve } = Promise.withResolvers();
      gates.set(path, promise);
      return resolve;
    },
    openTab() {
      const page = Object.assign(new EventTarget(), { visibilityState: 'visible' });
      const label = () =>
        origin === BASE && browser.holder ? `__Host-baton-label=${browser.holder}.abcdef` : '';
      vi.stubGlobal('document', Object.defineProperty(page, 'cookie', { get: label, set: () => undefined }));
      const comeIntoView = () => page.dispatchEvent(new Event('visibilitychange'));
      return { ...createSessionClient({ baseUrl: BASE, fetch }), comeIntoView };
    },
  });
}
