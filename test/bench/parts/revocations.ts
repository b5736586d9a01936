import assert from 'node:assert/strict';
import { shardOf } from '../../../layers/core/sessions/revocation/shards.ts';
import { sessionCopier } from '../rig/copies.ts';
import { fillTable } from '../rig/fill-table.ts';
import { interleave } from '../rig/measure.ts';
import { compare, figure, printTable } from '../rig/report.ts';
import { assertAdmitted, authorizerEvent } from '../rig/requests.ts';
import { startRig } from '../rig/rig.ts';

const TOKEN_SECONDS = 300;
const POLL_INTERVAL_MS = 5000;
const TOKENS = 500;
const LOAD_ATTEMPTS = 30;

/** A load that runs out of time fails its request and goes on at the next. Gives the requests that it took. */
async function loadView(instance, event) {
  for (let attempt = 1; ; attempt++) {
    try {
      assertAdmitted(await instance.invoke(event));
      return attempt;
    } catch (error) {
      if (!error.message.includes('could not be read') || attempt === LOAD_ATTEMPTS) throw error;
    }
  }
}

/** A `recent` authorizer whose clock stands at the end of five minutes in which `count` sessions ended. */
async function authorizerAfter(count, cleanup) {
  const rig = cleanup.use(await startRig({ accessTokenSeconds: TOKEN_SECONDS }));
  const { ids, itemOf, tokenOf } = await sessionCopier(rig);
  const now = Date.now();
  const ended = Array.from({ length: count }, () => ids());
  await fillTable(rig.table, count, (index) => {
    const { pk, sk, v, transport } = itemOf(ended[index]);
    const revokedAt = { N: String(Math.round(now - (index * TOKEN_SECONDS * 1000) / count)) };
    const shard = { N: String(shardOf(ended[index].sessionId)) };
    return { pk, sk, v, transport, ended: { S: 'logout' }, shard, revokedAt };
  });

  const events = Array.from({ length: TOKENS }, () => authorizerEvent(tokenOf(ids())));
  const instance = cleanup.use(await rig.start('recent'));
  await instance.stopClockAt(now);
  const started = performance.now();
  const requests = await loadView(instance, events[0]);
  const loadMs = performance.now() - started;
  for (const session of [ended[0], ended.at(-1)]) {
    const { result } = await instance.invoke(authorizerEvent(tokenOf(session)));
    assert.equal(result.errorMessage, 'Unauthorized');
  }

  return {
    async check() {
      const outcome = await instance.invokeAll(events);
      assertAdmitted(outcome);
      return (outcome.ms * 1000) / TOKENS;
    },
    async otherCosts() {
      await instance.stopClockAt(now + POLL_INTERVAL_MS);
      const poll = await instance.invoke(events[0]);
      assertAdmitted(poll);
      return [
        `${figure(loadMs)} ms, ${requests} ${requests === 1 ? 'request' : 'requests'}`,
        `${figure(poll.ms)} ms, ${figure(poll.cpuMs)} ms of CPU`,
        `${Math.round(await instance.peakMb())} of ${rig.specs.recent.memoryMb} MB`,
      ];
    },
  };
}

export async function revocations() {
  await using cleanup = new AsyncDisposableStack();
  const [many, few] = [await authorizerAfter(100_000, cleanup), await authorizerAfter(10, cleanup)];
  const title = 'A recent check by the number of revocations in five minutes';
  const results = await interleave(
    title,
    { '100,000': many.check, ten: few.check },
    { rounds: 201, warmUp: 50 },
  );
  compare(title, 'µs', results);
  printTable(
    'What the check leaves out, measured once',
    ['', 'First verdict of a cold instance', 'A poll', 'Peak memory'],
    [
      ['100,000', ...(await many.otherCosts())],
      ['ten', ...(await few.otherCosts())],
    ],
  );
}
