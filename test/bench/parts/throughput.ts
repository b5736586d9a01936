import assert from 'node:assert/strict';
import { hash, randomBytes } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import { createClient } from '@redis/client';
import { CACHED_TOKENS } from '../../../layers/core/tokens/verify/token-verifier.ts';
import { sessionCopier } from '../rig/copies.ts';
import { fillTable } from '../rig/fill-table.ts';
import { interleave } from '../rig/measure.ts';
import { startProxy } from '../rig/proxy.ts';
import { startRedis } from '../rig/redis.ts';
import { printTable, withSpread } from '../rig/report.ts';
import { authorizerEvent, CLAIMS } from '../rig/requests.ts';
import { startRig } from '../rig/rig.ts';

/** Enough that a token has left the authorizer's cache when its turn comes again. */
const USERS = 2 * CACHED_TOKENS;
const REVOKED = 100;
const SLICE_MS = 200;
const DELAYS_MS = [0, 2, 15];
const PATHS = { 'check only': '/', 'check and one read': '/read' };

/** Stores opaque tokens by their hashes, in the table and in Redis if there is one. */
async function storeOpaqueTokens(rig, redisPort) {
  const tokens = Array.from({ length: USERS }, () => randomBytes(32).toString('base64url'));
  const json = JSON.stringify({
    userId: crypto.randomUUID(),
    claims: CLAIMS,
    expiresAt: Date.now() + 3600_000,
  });
  const keys = ['order', ...tokens.map((token) => hash('sha256', token))];
  await fillTable(rig.table, keys.length, (at) => ({
    pk: { S: keys[at] },
    sk: { S: 'item' },
    json: { S: json },
  }));
  if (redisPort) {
    const redis = await createClient({ socket: { host: '127.0.0.1', port: redisPort } }).connect();
    await redis.mSet(keys.map((key) => [key, json]));
    await redis.close();
  }
  return tokens;
}

/** Gives the access tokens of live sessions, and of one among those that have just ended. */
async function issueTokens(rig) {
  const copier = await sessionCopier(rig);
  const live = Array.from({ length: USERS }, () => copier.ids());
  await fillTable(rig.table, USERS, (index) => copier.itemOf(live[index]));
  const ended = await rig.sessions(REVOKED);
  for (const { user_id } of ended) await rig.admin('endAllSessions', { userId: user_id });
  return { live: live.map(copier.tokenOf), ended: ended[0].access_token };
}

/** Starts each API and connects the load to it. One that admits what it must refuse stops the run. */
async function startApis(rig, load, { redisPort, redisProxy }, cleanup) {
  const opaque = await storeOpaqueTokens(rig, redisPort);
  const { live, ended } = await issueTokens(rig);
  const baton = (name, refuses) => {
    const file = pathToFileURL(rig.fileOf(name)).href;
    return { check: 'baton', file, beside: name, tokens: live, refuses };
  };
  const apis = {
    'no check': { check: 'nothing', tokens: opaque },
    'Baton stateless': baton('authorizer', 'no-token'),
    'Baton recent': baton('recent', ended),
    'Baton strict': baton('strict', ended),
    'opaque token, database': { check: 'database', tokens: opaque, refuses: 'no-token' },
    ...(redisProxy && {
      'opaque token, Redis': { check: 'cache', port: redisProxy.port, tokens: opaque, refuses: 'no-token' },
    }),
  };
  const ports = {};
  for (const [name, { beside = 'authorizer', tokens, refuses, ...options }] of Object.entries(apis)) {
    const api = cleanup.use(await rig.startPeer('api', beside));
    const { result: port } = await api.invoke({ ...options, event: authorizerEvent() });
    if (refuses) {
      const reply = await fetch(`http://127.0.0.1:${port}`, {
        headers: { authorization: `Bearer ${refuses}` },
      });
      assert.equal(reply.status, 401, name);
    }
    await load.invoke({ port, tokens });
    ports[name] = port;
  }
  return ports;
}

function report(panels) {
  for (const [index, work] of Object.keys(PATHS).entries()) {
    const columns = panels.filter((_, at) => at % 2 === index).map(({ results }) => results);
    const rows = Object.keys(columns[0]).map((name) => [name, ...columns.map((at) => withSpread(at[name]))]);
    // By the mean, since most slices hold no poll and a median would leave the polls out.
    const kept = columns
      .map((at) => (100 * at['Baton recent'].mean) / at['Baton stateless'].mean)
      .map((percent) => `${percent.toFixed(1)}%`);
    const header = ['', ...DELAYS_MS.map((delay) => `Store at ${delay} ms`)];
    printTable(`Requests a second, ${work}`, header, [...rows, ['recent as a share of stateless', ...kept]]);
  }
}

export async function throughput() {
  await using cleanup = new AsyncDisposableStack();
  const rig = cleanup.use(await startRig());
  const redisPort = await startRedis(cleanup);
  if (!redisPort) console.log('\nredis-server is not on PATH, so the opaque token in a cache is skipped.');
  const redisProxy = redisPort && cleanup.use(await startProxy(redisPort));
  const load = cleanup.use(await rig.startPeer('load', 'authorizer'));
  const ports = await startApis(rig, load, { redisPort, redisProxy }, cleanup);

  const panels = [];
  for (const delayMs of DELAYS_MS) {
    for (const proxy of [rig.tableProxy, redisProxy]) if (proxy) proxy.delayMs = delayMs;
    for (const [work, path] of Object.entries(PATHS)) {
      const contenders = Object.entries(ports).map(([name, port]) => [
        name,
        async () => (await load.invoke({ port, path, ms: SLICE_MS })).result,
      ]);
      const title = `Store at ${delayMs} ms, ${work}`;
      const rounds = { rounds: 21, warmUp: delayMs === 0 ? 15 : 1 };
      panels.push({
        title,
        unit: '/s',
        results: await interleave(title, Object.fromEntries(contenders), rounds),
      });
    }
  }
  report(panels);
  return panels;
}
