import { AsyncLocalStorage } from 'node:async_hooks';
import { assert } from 'vitest';
import { createServerSessions } from '../../../client/server.ts';
import { JWKS_PATH } from '../../../layers/core/contract/well-known.ts';
import { replaceGlobals } from './globals.ts';
import { askBaton, startSession } from './onlooker.ts';
import { BATON, SHOP, SITE } from './origins.ts';
import { accessTokenIn } from './tokens.ts';
import { watchPage } from './visits.ts';

const renderings = new AsyncLocalStorage();

/** Answers the rendering server's `fetch`, and resolves relative URLs as its pages do. Gives the undo. */
export function interceptFetch() {
  const harnessFetch = fetch;
  const isLoopback = (input) => `${input}`.startsWith('http://127.0.0.1:');
  return replaceGlobals({
    fetch: (input, init) =>
      isLoopback(input) ? harnessFetch(input, init) : renderings.getStore()(new Request(input, init)),
    [Symbol.for('undici.globalOrigin.1')]: new URL(SITE),
  });
}

export const createRenderingServer = (revocation) =>
  createServerSessions({ issuer: BATON, audience: 'baton', allowedOrigins: [SHOP], revocation });

function asResponse({ status, body, cookies = [] }) {
  const headers = cookies.map((line) => ['set-cookie', line]);
  return body ? Response.json(body, { status, headers }) : new Response(null, { status, headers });
}

async function serveBaton(world, { url, method, headers, cookies, text }) {
  if (url.pathname === JWKS_PATH) return Response.json({ keys: await world.service.jwks() });
  const request = { headers, cookies, body: text && JSON.parse(text) };
  return asResponse(await askBaton(world, `${method} ${url.pathname}`, request));
}

async function serveApi({ service }, sent) {
  const token = accessTokenIn(sent);
  return asResponse({ status: token ? await service.authorize('stateless', token) : 401 });
}

async function logInByBackend(world, { searchParams }) {
  const user = world.users[searchParams.get('user')];
  return asResponse(await startSession(world, user, searchParams.get('transport')));
}

async function asSent(request) {
  const { cookie, ...headers } = Object.fromEntries(request.headers);
  const text = (await request.text()) || undefined;
  return { url: new URL(request.url), method: request.method, headers, cookies: cookie?.split('; '), text };
}

async function serveSite(world, sent, { isUpstreamLost }) {
  const { url, method, headers, cookies, text } = sent;
  // The server takes whatever its `fetch` throws for an outage, so a failed check is thrown again afterwards.
  const failedChecks = [];
  let hadOutage = false;
  async function fetchUpstream(request) {
    const upstream = await asSent(request);
    const response = await serveBaton(world, upstream).catch((error) => {
      failedChecks.push(error);
      throw error;
    });
    const isLost = isUpstreamLost && upstream.method === 'POST';
    hadOutage ||= isLost || response.status === 503;
    if (!isLost) return response;
    world.note('reply lost on its way to the rendering server');
    throw new TypeError('fetch failed');
  }

  const judgePage = watchPage(world, sent);
  async function render(session, request) {
    judgePage(session, await request.text());
    return url.pathname === '/login' ? logInByBackend(world, url) : new Response('A page.');
  }

  const request = new Request(url, {
    method,
    headers: { ...headers, cookie: cookies.join('; ') },
    body: text,
  });
  const response = await renderings.run(fetchUpstream, () => world.renderingServer.handle(request, render));
  if (failedChecks.length > 0) throw failedChecks[0];
  if (response.status === 307) world.note('key set by a redirect');
  // After a revocation, the server and Baton can disagree about the keys for a while.
  const mayBeDown = hadOutage || world.revocation || url.pathname === '/login';
  const isAnswer = response.status < 400 || response.status === 401;
  assert(isAnswer || (response.status === 503 && mayBeDown), `The rendering server gave ${response.status}.`);
  return response;
}

/** Gives the response of whichever server the request is for. */
export function serve(world, sent, trouble) {
  if (sent.url.pathname.startsWith('/api/')) return serveApi(world, sent);
  return sent.url.origin === SITE ? serveSite(world, sent, trouble) : serveBaton(world, sent);
}
