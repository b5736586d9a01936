import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempDisposableSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { built } from '../../../tools/local/paths.ts';
import { serve } from '../../support/loopback.ts';
import { hashes } from '../../support/user-exports.ts';
import { interleave, progress, repeat } from '../rig/measure.ts';
import { compare, figure, printTable } from '../rig/report.ts';
import { CLAIMS } from '../rig/requests.ts';
import { startRig } from '../rig/rig.ts';

export const [SMALL, LARGE] = (process.env.BATON_IMPORT_SIZES ?? '10000,100000').split(',').map(Number);
/** As many as the command keeps busy, and as many calls as each of them makes at once. */
const INSTANCES = 4;
const LANES = 32;
const FUNCTION_ARN = 'arn:aws:lambda:us-east-1:123456789012:function:Admin';
const REPORT_PEAK = new URL('../rig/report-peak.mjs', import.meta.url).href;

function* csvLines(count, hasOwnName, first) {
  yield 'user_id,username,password_hash,email,email_verified,claims\n';
  const claims = `"${JSON.stringify(CLAIMS).replaceAll('"', '""')}"`;
  for (let index = first; index < first + count; index++) {
    const email = `user${index}@example.test`;
    yield `${randomUUID()},${hasOwnName ? `user${index}` : email},${hashes['bcrypt 2b'].short},${email},true,${claims}\n`;
  }
}

/** Runs the built command, with instances of the admin function behind a stand-in for Lambda's Invoke call. */
export async function runImport(rig, count, hasOwnName, first = 0) {
  await using cleanup = new AsyncDisposableStack();
  const file = join(cleanup.use(mkdtempDisposableSync(join(tmpdir(), 'baton-bench-'))).path, 'users.csv');
  await writeFile(file, csvLines(count, hasOwnName, first));
  const instances = await repeat(INSTANCES, async () => cleanup.use(await rig.start('admin')));
  const idle = [...instances];
  let sent = 0;
  const lambda = await serve(async (_request, body) => {
    const [instance, event] = [idle.shift(), JSON.parse(body)];
    const { result } = await instance.invoke(event);
    idle.push(instance);
    sent += event.users.length;
    progress(`Importing: ${sent} of ${count}`);
    return { body: result };
  });
  cleanup.defer(lambda.stop);

  const env = { AWS_ENDPOINT_URL: lambda.url, AWS_ACCESS_KEY_ID: 'local', AWS_SECRET_ACCESS_KEY: 'local' };
  const args = [
    '--import',
    REPORT_PEAK,
    built('baton.js'),
    'users',
    'import',
    file,
    '--function',
    FUNCTION_ARN,
  ];
  const [started, callsBefore] = [performance.now(), rig.tableProxy.tableCalls];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [...args, '--json'], { env });
  const seconds = (performance.now() - started) / 1000;
  // A batch that had to be repeated finds some of its users there.
  const { imported, existing } = JSON.parse(stdout);
  assert.equal(imported + existing, count);
  return {
    rate: count / seconds,
    callsPerUser: (rig.tableProxy.tableCalls - callsBefore) / count,
    commandMb: Number(/peak kB: (\d+)/.exec(stderr)[1]) / 1024,
    functionMb: Math.max(...(await Promise.all(instances.map((instance) => instance.peakMb())))),
  };
}

/** The account and the name items that an import writes for one user. */
async function itemsOfUser(rig, hasOwnName) {
  const email = 'a@example.test';
  const user = {
    userId: randomUUID(),
    username: hasOwnName ? 'a-name' : email,
    email,
    emailVerified: true,
    passwordHash: hashes['bcrypt 2b'].short,
    claims: CLAIMS,
  };
  await rig.admin('importUsers', { users: [user] });
  const items = Object.groupBy(await rig.table.items(), ({ sk }) => sk.S);
  return [...items.account, ...items.name];
}

/** Writes a second, from one process or from several, whichever is faster. The table is left empty. */
async function bareRate(rig, count, items) {
  const rates = [];
  for (const processes of [1, INSTANCES]) {
    await using cleanup = new AsyncDisposableStack();
    progress(`Bare writes from ${processes} of ${INSTANCES} processes`);
    const peers = await repeat(processes, async () => cleanup.use(await rig.startPeer('bare-puts', 'admin')));
    const started = performance.now();
    await Promise.all(peers.map((peer) => peer.invoke({ items, count: count / processes, lanes: LANES })));
    rates.push(count / ((performance.now() - started) / 1000));
    await rig.table.delete();
    await rig.table.createIfMissing();
  }
  return Math.max(...rates);
}

async function measure(count, cleanup, { hasOwnName = false } = {}) {
  const rig = cleanup.use(await startRig());
  const items = await itemsOfUser(rig, hasOwnName);
  const bareRates = [await bareRate(rig, count, items.slice(0, 1)), await bareRate(rig, count, items)];
  return { rig, count, hasOwnName, bareRates, ...(await runImport(rig, count, hasOwnName)) };
}

async function tableCallsOf({ rig }, action) {
  const before = rig.tableProxy.tableCalls;
  await rig.admin(action);
  return rig.tableProxy.tableCalls - before;
}

/** Times page after page, and starts again at the end. */
async function pager({ rig }, cleanup) {
  const admin = cleanup.use(await rig.start('admin'));
  let cursor = null;
  return async () => {
    const { result, ms } = await admin.invoke({ action: 'listUsers', cursor });
    assert.equal(result.error, undefined);
    cursor = result.cursor;
    return ms;
  };
}

async function importing() {
  await using cleanup = new AsyncDisposableStack();
  const small = await measure(SMALL, cleanup);
  const named = await measure(SMALL, cleanup, { hasOwnName: true });
  const large = await measure(LARGE, cleanup);
  const [smallName, largeName] = [SMALL, LARGE].map((count) => count.toLocaleString('en-US'));
  printTable(
    'Importing a CSV file, beside bare parallel puts of the account, and bare transactions of it and its names',
    [
      'Users',
      'Users a second',
      'Puts a second',
      'Ratio',
      'Transactions a second',
      'Ratio',
      'Table calls a user',
    ],
    [small, large, named].map(({ count, hasOwnName, rate, bareRates, callsPerUser }) => [
      `${count.toLocaleString('en-US')}${hasOwnName ? ', each with a name beside the address' : ''}`,
      figure(rate),
      ...bareRates.flatMap((bare) => [figure(bare), `${(rate / bare).toFixed(2)}×`]),
      callsPerUser.toFixed(2),
    ]),
  );
  printTable(
    'Peak resident memory during an import, MB',
    ['', smallName, largeName, 'Ratio'],
    Object.entries({ 'The command': 'commandMb', 'The admin function': 'functionMb' }).map(([name, key]) => [
      name,
      Math.round(small[key]),
      Math.round(large[key]),
      `${(large[key] / small[key]).toFixed(2)}×`,
    ]),
  );
  const title = 'A page of listUsers by the number of users';
  const pagers = { [largeName]: await pager(large, cleanup), [smallName]: await pager(small, cleanup) };
  compare(title, 'ms', await interleave(title, pagers, { rounds: 101, warmUp: 20 }));
  const calls = [];
  for (const action of ['listUsers', 'endEverySession']) {
    calls.push([action, await tableCallsOf(small, action), await tableCallsOf(large, action)]);
  }
  printTable('Table calls by the number of users', ['', smallName, largeName], calls);
}

export { importing as import };
