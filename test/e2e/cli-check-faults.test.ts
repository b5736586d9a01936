import { afterAll, expect, test } from 'vitest';
import { createAdminClient } from '../../client/admin.ts';
import { Api } from '../../tools/cli/check/api.ts';
import { judge, PROMISES } from '../../tools/cli/check/run.ts';
import { Throwaways } from '../../tools/cli/check/throwaway.ts';
import { startBaton } from '../support/baton.ts';
import { startProxy } from '../support/loopback.ts';

const ORIGIN = 'https://app.example.com';

// With a grace, so that a check which retried at once would miss a lost retry key.
const baton = await startBaton({ allowedOrigins: [ORIGIN], refreshGrace: '2s' });
afterAll(() => baton.stop());

const dropRequestHeaders = (...names) => ({
  before(request) {
    for (const name of names) delete request.headers[name];
  },
});
const onReply = (path, change) => ({
  after(request, reply) {
    if (request.path.endsWith(path)) change(reply, request);
  },
});
const changeStatus = (path, from, to) =>
  onReply(path, (reply) => {
    if (reply.status === from) reply.status = to;
  });
const changeBody = (path, fields) => onReply(path, (reply) => Object.assign(reply.body, fields));
const changeCookies = (path, from, to) =>
  onReply(path, ({ headers }) => {
    const cookies = headers.getSetCookie();
    headers.delete('set-cookie');
    for (const cookie of cookies) headers.append('set-cookie', cookie.replace(from, to));
  });
const dropCors = (path) =>
  onReply(path, ({ status, headers }) => status === 401 && headers.delete('access-control-allow-origin'));
const admitForged = onReply('/session', (reply, request) => {
  if (request.headers.authorization) reply.status = 200;
});
const forkSessions = onReply('/refresh', ({ body }) =>
  Object.assign(body, { refresh_token: crypto.randomUUID() }),
);
const swallowLogouts = {
  before(request) {
    if (request.path === '/auth/logout') request.body = '{"refresh_token":"none"}';
  },
};
const blindTo = (action) => ({ admin: { [action]: async () => ({}) } });

const FAULTS = [
  ['jwks', onReply('jwks.json', ({ body }) => Object.assign(body.keys[0], { d: 'AQAB' })), /private key/],
  ['jwks', onReply('jwks.json', ({ body }) => Object.assign(body.keys[0], { e: 'Aw' })), /signature/],
  ['discovery', changeBody('configuration', { issuer: 'https://example.com' }), /issuer/],
  ['login', changeStatus('/login', 401, 200), /200 .*to a wrong password/],
  ['login', changeStatus('/login', 200, 401), /refused the right password/],
  ['login-unknown', changeBody('/login', { error: 'no_such_user' }), /no_such_user/],
  ['signup', changeStatus('/signup', 201, 500), /500/],
  ['authorizer-admits', dropRequestHeaders('authorization'), /401 to a good token/],
  ['authorizer-401', changeStatus('/session', 401, 400), /400 to no token/],
  ['authorizer-401', admitForged, /200 to a forged token/],
  ['authorizer-403', changeStatus('/sessions', 403, 401), /401 to another site/],
  ['sample-stateless', changeBody('/me', { user_id: 'someone else' }), /another user/],
  [
    'sample-strict',
    { before: (r) => Object.assign(r, { path: r.path.replace('/strict', '') }) },
    /200 to an ended/,
  ],
  ['cookies', changeCookies('/refresh', '; HttpOnly', ''), /lacks HttpOnly/],
  ['cookies', changeCookies('/refresh', 'Path=/', 'Path=/auth'), /will drop/],
  ['csrf', dropRequestHeaders('origin', 'sec-fetch-site'), /200 to another site/],
  ['logout-cookies', changeCookies('/logout', 'Max-Age=0', 'Max-Age=60'), /left the cookie/],
  [
    'cors-others',
    onReply('', ({ headers }) => headers.set('access-control-allow-origin', '*')),
    /any origin/,
  ],
  ['cors-allowed', dropCors('/refresh'), /lacks the CORS headers/],
  ['cors-authorizer', dropCors('/session'), /lacks the CORS headers/],
  ['devices', changeBody('/sessions', { sessions: [] }), /current/],
  ['claims', changeBody('/session', { claims: {} }), /old claims/],
  ['logout', swallowLogouts, /200 to the refresh token after logout/],
  ['ban', blindTo('disableUser'), /200 to the refresh token after a ban/],
  ['refresh', onReply('/refresh', ({ headers }) => headers.delete('cache-control')), /no-store/],
  ['refresh-race', forkSessions, /forked/],
  ['theft', changeStatus('/refresh', 401, 200), /200 .*to a replayed token/],
  [
    'retry-key',
    dropRequestHeaders('idempotency-key'),
    /token_reuse to a late retry with its Idempotency-Key/,
  ],
].map(([id, fault, detail]) => ({ id, fault, detail }));

test.each(FAULTS)('$id fails with $detail', async ({ id, fault, detail }) => {
  const proxy = await startProxy(baton.url, fault);
  const admin = { ...createAdminClient({ endpoint: baton.url }), ...fault.admin };
  const throwaways = new Throwaways(admin);
  const api = new Api(proxy.url, new AbortController().signal);
  const trial = { api, admin, throwaways, userId: throwaways.newOutsideId(), origin: ORIGIN };
  const verdict = await judge(
    PROMISES.find((promised) => promised.id === id),
    trial,
  );
  await proxy.stop();
  expect(verdict).toMatchObject({ status: 'failed', detail: expect.stringMatching(detail) });
});
