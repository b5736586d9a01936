import assert from 'node:assert/strict';
import { COOKIES } from '../../../layers/core/contract/cookie-names.ts';
import { JWKS_PATH } from '../../../layers/core/contract/well-known.ts';
import { startBaton } from '../../support/baton.ts';
import { PASSWORD } from '../../support/password.ts';
import { repeat } from '../rig/measure.ts';
import { CLAIMS, USER_AGENT } from '../rig/requests.ts';

/** Sessions of earlier logins that have yet to reach their idle time-out. */
const OTHER_SESSIONS = 4;
/** Half of a year's logins come from a new device at a new address, and each is remembered for a year. */
const KNOWN_PLACES = 24;
const ITEM_OVERHEAD_BYTES = 100;

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** JSON is a little longer than DynamoDB's own measure of an item. */
const storedBytes = (items) => sum(items.map((item) => JSON.stringify(item).length + ITEM_OVERHEAD_BYTES));

/** Makes one request, and gives what it used. */
async function meter(baton, path, init?) {
  const [before, logged] = [baton.capacity(), baton.logs.length];
  const reply = await fetch(baton.url + path, init);
  const text = await reply.text();
  assert.equal(reply.status, 200, text);
  const after = baton.capacity();
  const lines = baton.logs.slice(logged).filter((line) => line.startsWith('{'));
  const usage = {
    tableCalls: sum(Object.values(JSON.parse(reply.headers.get('x-baton-local-calls') ?? '{}'))),
    readUnits: after.readUnits - before.readUnits,
    writeUnits: after.writeUnits - before.writeUnits,
    logBytes: lines.join('\n').length,
    replyBytes: text.length + [...reply.headers].join().length,
  };
  const cookies = reply.headers.getSetCookie().map((line) => line.split(';')[0]);
  return { usage, cookie: cookies.join('; ') };
}

const post = (body, headers) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json', 'user-agent': USER_AGENT, ...headers },
  body: JSON.stringify(body),
});

/** The mean of a login from a new device and one from a known one. */
function loginUsage([first, second]) {
  const usage = Object.fromEntries(
    Object.keys(first).map((name) => [name, (first[name] + second[name]) / 2]),
  );
  // The local table reports neither the write to the local index nor the items that a query fetches through it.
  return { ...usage, writeUnits: usage.writeUnits + 1, readUnits: usage.readUnits + OTHER_SESSIONS + 1 };
}

/** What a cookie refresh uses when tokens carry a usual name and address, beside the usual claims. */
export async function measureRefreshWithProfile() {
  await using cleanup = new AsyncDisposableStack();
  const baton = await startBaton({ profileClaims: ['email', 'name'], stepUp: true });
  cleanup.defer(baton.stop);
  const [email, name] = ['maria.gonzalez@example.test', 'María Fernanda González'];
  const credentials = { username: email, password: PASSWORD };
  const { userId } = (await baton.admin('createUser', { ...credentials, name, claims: CLAIMS })).user;
  await baton.admin('setEmail', { userId, email, verified: true });
  const login = await meter(baton, '/auth/login', post(credentials));
  const headers = { cookie: login.cookie, 'idempotency-key': crypto.randomUUID() };
  const { usage, cookie } = await meter(baton, '/auth/refresh', post({}, headers));
  const { claims } = await (await fetch(`${baton.url}/auth/session`, { headers: { cookie } })).json();
  assert.partialDeepStrictEqual(claims, { ...CLAIMS, email, name });
  return usage;
}

/** Calls, capacity units and bytes of each operation on the local runner, with the default cookie transport. */
export async function measureUsage() {
  await using cleanup = new AsyncDisposableStack();
  const baton = await startBaton();
  cleanup.defer(baton.stop);
  const credentials = { username: 'someone@example.test', password: PASSWORD };
  const { userId } = (await baton.admin('createUser', { ...credentials, claims: CLAIMS })).user;
  await repeat(OTHER_SESSIONS - 1, () => baton.admin('startSession', { userId, userAgent: USER_AGENT }));

  const first = await meter(baton, '/auth/login', post(credentials));
  const cookie = first.cookie.split('; ').find((pair) => pair.startsWith(COOKIES.device));
  const logins = [first, await meter(baton, '/auth/login', post(credentials, { cookie }))];
  const headers = { cookie: logins[1].cookie, 'idempotency-key': crypto.randomUUID() };
  const call = async (path) => ({ ...(await meter(baton, path, { headers })).usage, replyBytes: 0 });
  const check = await call('/api/me');
  // An instance's first check also reads when every session was last ended, which it then keeps for 30 s.
  await call('/api/strict/me');
  const operations = {
    login: loginUsage(logins.map(({ usage }) => usage)),
    refresh: (await meter(baton, '/auth/refresh', post({}, headers))).usage,
    authorizer: check,
    middy: { ...check },
    strict: await call('/api/strict/me'),
    poll: await call('/api/recent/me'),
    jwks: (await meter(baton, JWKS_PATH)).usage,
    // It calls Secrets Manager once and S3 twice, and logs the line of one metric.
    renewal: {
      ...check,
      otherCalls: 3,
      logBytes: baton.logs.findLast((line) => line.includes('KeyAge')).length,
    },
  };
  // DynamoDB bills a query that finds nothing as half a unit.
  operations.poll.readUnits = Math.max(operations.poll.readUnits, operations.poll.tableCalls / 2);

  const items = await baton.table();
  const known = items.filter((item) => item.knownUntil);
  return { operations, bytesPerUser: storedBytes(items) + (KNOWN_PLACES - 1) * storedBytes(known) };
}
