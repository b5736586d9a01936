import { buildSync } from 'esbuild';
import { afterAll, expect, test } from 'vitest';
import { startChromium } from '../browser/chromium.ts';
import { login, openTab, startSite } from '../browser/site.ts';
import { newUser, PAST_EXPIRY } from '../e2e/client-device.ts';
import { startBaton } from '../support/baton.ts';
import { serve } from '../support/loopback.ts';
import { appFolder, examplesIn } from './rig/app-folder.ts';

const site = await startSite();
const baton = await startBaton({ allowedOrigins: [site.sameSite] });
afterAll(baton.stop);
const newProfile = await startChromium();

const ORDERS = [1, 2, 3, 4, 5];
const CORS = {
  'access-control-allow-origin': site.sameSite,
  'access-control-allow-credentials': 'true',
  'access-control-allow-headers': 'authorization, content-type',
};

/** Echoes a body if the runner's authorizer admits the caller. It holds its 401s until it has all five. */
async function startApi() {
  const statuses = [];
  const allRefused = Promise.withResolvers();
  const server = await serve(async ({ method, headers: { authorization, cookie = '' } }, body) => {
    if (method === 'OPTIONS') return { headers: CORS, body: '' };
    const { status } = await fetch(`${baton.url}/api/me`, {
      headers: authorization ? { authorization } : { cookie },
    });
    if (statuses.push(status) === ORDERS.length) allRefused.resolve();
    await allRefused.promise;
    return { status, headers: { ...CORS, 'content-type': 'application/json' }, body: { method, body } };
  });
  return { ...server, url: server.url.replace('127.0.0.1', 'localhost'), statuses };
}

function bundledRecipe(transport, api) {
  const examples = examplesIn('web-client');
  const pointed = (code) =>
    code.replace('https://auth.example.com', baton.url).replace('https://api.example.com', api.url);
  const folder = appFolder(`axios-${transport}`, {
    files: {
      'auth.js': pointed(examples['auth.js']).replace('baseUrl:', `transport: '${transport}', baseUrl:`),
      'api.js': pointed(examples['api.js']),
      'main.js': `import { api } from './api.js';
        import { auth } from './auth.js';
        Object.assign(globalThis, { api, auth });`,
    },
  });
  return buildSync({ entryPoints: [`${folder}/main.js`], bundle: true, write: false }).outputFiles[0].text;
}

test.for(['cookie', 'bearer'])(
  'with %s, five parallel 401s give one refresh and five successes',
  async (transport, { onTestFinished }) => {
    const [api, user] = await Promise.all([startApi(), newUser(baton)]);
    onTestFinished(api.stop);
    const tab = await openTab(await newProfile(), site.sameSite);
    await tab.addScriptTag({ content: bundledRecipe(transport, api) });
    await login(tab, user);
    await baton.advance(PAST_EXPIRY);
    const refreshes = [];
    tab.on(
      'request',
      (request) => request.url().endsWith('/auth/refresh') && refreshes.push(request.method()),
    );

    const replies = await tab.evaluate((orders) => {
      const send = (n) => (n % 2 ? api.post('/orders', { n }) : api.get(`/orders/${n}`));
      return Promise.all(orders.map(async (n) => (await send(n)).data));
    }, ORDERS);

    expect(replies).toEqual(
      ORDERS.map((n) => (n % 2 ? { method: 'POST', body: `{"n":${n}}` } : { method: 'GET', body: '' })),
    );
    expect(api.statuses).toEqual([...Array(5).fill(401), ...Array(5).fill(200)]);
    expect(refreshes).toEqual(['POST']);
  },
);
