import assert from 'node:assert/strict';
import { SETTINGS_VARIABLE } from '../../../layers/core/contract/settings.ts';
import { TABLE } from '../../../layers/core/contract/table-schema.ts';
import { awsVariables } from '../../../tools/local/host/environment.ts';
import { sqsCall } from '../../../tools/local/stand-ins/sqs.ts';
import { serve } from '../../support/loopback.ts';
import { startInstance } from '../rig/instance.ts';
import { repeat } from '../rig/measure.ts';
import { figure, printTable } from '../rig/report.ts';
import { startRig } from '../rig/rig.ts';
import { LARGE, runImport } from './import.ts';

/** The two imports take turns in this many parts, so that a change in the machine's load meets both alike. */
const PARTS = 10;
const PART = Math.ceil(LARGE / PARTS);
/** As the template's mappings and functions have them. */
const STREAM_BATCH = 100;
const QUEUE_BATCH = 5;
const DELIVERERS = 5;
const MEMORY_MB = 256;
const HANDLER_ARN = 'arn:aws:lambda:us-east-1:123456789012:function:Handler';

/** Plays an event source mapping, which hands what waits to its instances in batches. */
function mappingTo(instances, batchSize, check?) {
  const [waiting, idle, running] = [[], [...instances], new Set()];
  function start() {
    while (idle.length > 0 && waiting.length > 0) {
      const instance = idle.pop();
      const run = instance.invoke({ Records: waiting.splice(0, batchSize) }).then(({ result }) => {
        check?.(result);
        idle.push(instance);
        running.delete(run);
        start();
      });
      running.add(run);
    }
  }
  const mapping = {
    isHeld: false,
    add(record) {
      waiting.push(record);
      if (!mapping.isHeld) queueMicrotask(start);
    },
    async drain() {
      for (start(); running.size > 0; ) await Promise.all(running);
    },
  };
  return mapping;
}

/** A table whose stream the built announcer reads. With a handler, the built deliverer reads the queue. */
async function startService(cleanup, { hasHandler }) {
  const rig = cleanup.use(
    await startRig({
      listener: {
        wants: (_table, key) => key[TABLE.sortKey].S === TABLE.accountSortKey,
        add: ({ before, after }) => stream.add({ dynamodb: { OldImage: before, NewImage: after } }),
      },
    }),
  );
  const created = new Set();
  let messages = 0;
  function enqueue(body) {
    const messageId = String(++messages);
    queue.add({ messageId, body, attributes: { ApproximateReceiveCount: '1' } });
    return messageId;
  }
  // SQS, and a handler that only notes what it gets.
  const aws = await serve(async ({ url }, body) => {
    const input = JSON.parse(body);
    if (!url.endsWith('/invocations')) {
      return sqsCall('SendMessageBatch', input, { named: () => ({ add: enqueue }) }).run();
    }
    if (input.type === 'created') created.add(input.user.username);
    return { body: {} };
  });
  cleanup.defer(aws.stop);

  const start = async (name, settings) => {
    const variables = { [SETTINGS_VARIABLE]: JSON.stringify({ serviceName: 'Bench', ...settings }) };
    const env = { ...awsVariables(aws.url, 'LOCAL'), ...variables };
    return cleanup.use(await startInstance(rig.fileOf(name), env, MEMORY_MB));
  };
  const announcer = await start('announcer', hasHandler && { userEventQueues: [`${aws.url}/queue`] });
  const deliverers = await repeat(hasHandler ? DELIVERERS : 0, () =>
    start('event-deliverer', { handlerArn: HANDLER_ARN }),
  );
  const stream = mappingTo([announcer], STREAM_BATCH);
  const queue = mappingTo(deliverers, QUEUE_BATCH, (reply) => assert.deepEqual(reply.batchItemFailures, []));

  let imported = 0;
  return {
    instances: { announcer: [announcer], 'event-deliverer': deliverers },
    /** Gives the seconds that the command took, and those that it then took to deliver the rest. */
    async importPart({ deliversMeanwhile = false } = {}) {
      queue.isHeld = !deliversMeanwhile;
      const { rate } = await runImport(rig, PART, false, imported);
      imported += PART;
      const ended = performance.now();
      await stream.drain();
      await queue.drain();
      assert.equal(created.size, hasHandler ? imported : 0);
      return { importing: PART / rate, delivering: (performance.now() - ended) / 1000 };
    },
  };
}

const rateOf = (parts, step) => (parts.length * PART) / parts.reduce((sum, part) => sum + part[step], 0);

export async function events() {
  await using cleanup = new AsyncDisposableStack();
  const plain = await startService(cleanup, { hasHandler: false });
  const handled = await startService(cleanup, { hasHandler: true });
  const [without, between] = [[], []];
  const turns = [
    async () => without.push(await plain.importPart()),
    async () => between.push(await handled.importPart()),
  ];
  for (let part = 0; part < PARTS; part++) {
    for (const turn of turns) await turn();
    turns.reverse();
  }
  const meanwhile = [await handled.importPart({ deliversMeanwhile: true })];

  printTable(
    'Importing with a handler of user events. Every created event arrived',
    ['', 'Users', 'Users a second', 'Ratio'],
    Object.entries({
      'No handler': without,
      'A handler, whose queue is read between the parts': between,
      'A handler, whose queue is read meanwhile on the same cores': meanwhile,
    }).map(([name, parts]) => [
      name,
      (parts.length * PART).toLocaleString('en-US'),
      figure(rateOf(parts, 'importing')),
      `${(rateOf(parts, 'importing') / rateOf(without, 'importing')).toFixed(2)}×`,
    ]),
  );
  const rows = [['Events delivered a second, between the parts', figure(rateOf(between, 'delivering'))]];
  for (const [name, instances] of Object.entries(handled.instances)) {
    const peaks = await Promise.all(instances.map((instance) => instance.peakMb()));
    rows.push([`Peak memory of ${name}, MB of ${MEMORY_MB}`, Math.round(Math.max(...peaks))]);
  }
  printTable('Delivering those events', ['', 'Measured'], rows);
}
