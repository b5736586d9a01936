import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Clock } from '../../tools/local/clock.ts';
import { HandlerQueues } from '../../tools/local/queues/handler-queues.ts';
import { openSavedState } from '../../tools/local/saved-state.ts';
import { sqsCall } from '../../tools/local/stand-ins/sqs.ts';

const HANDLER = {
  name: 'Shop/Sync',
  isServed: true,
  queueId: 'Queue',
  queueArn: 'arn:aws:sqs:us-east-1:000000000000:Queue',
  pauseSeconds: 60,
  tries: 8,
  batchSize: 2,
  maxConcurrency: 2,
  grants: [{ Effect: 'Allow', Action: 'sqs:*', Resource: '*' }],
};
const TAKEN = { ok: true, value: { batchItemFailures: [] } };

/** `answer` plays the deliverer. */
function start(answer, state = openSavedState()) {
  const [batches, logs, clock] = [[], [], new Clock(state)];
  const invoke = async (_arn, { Records }) => batches.push(Records.map(({ body }) => body)) && answer();
  const queues = new HandlerQueues({
    host: { invoke },
    clock,
    state,
    log: { runner: (line) => logs.push(line) },
  });
  onTestFinished(() => queues.stop());
  queues.deploy([HANDLER]);
  const call = (bodies) => {
    const Entries = bodies.map((MessageBody, index) => ({ Id: String(index), MessageBody }));
    return sqsCall('SendMessageBatch', { QueueUrl: 'http://127.0.0.1/Queue', Entries }, queues);
  };
  return { queues, batches, logs, clock, call, send: (...bodies) => call(bodies).run() };
}

test('a send needs a grant on the queue, and takes what SQS takes', () => {
  const { call, send, queues } = start(() => TAKEN);
  expect(call(['a']).needs).toEqual([{ action: 'sqs:SendMessage', resource: HANDLER.queueArn }]);
  expect([send().status, send(...'abcdefghijk').status]).toEqual([400, 400]);
  expect(JSON.parse(send('\u{1F375}', '\uFFFF').body).Failed).toMatchObject([{ Id: '1' }]);
  expect(sqsCall('PurgeQueue', { QueueUrl: 'http://127.0.0.1/Queue' }, queues)).toBeUndefined();
});

test('batches run side by side up to the limit, and one that is under way is not given out again', async () => {
  const held = Promise.withResolvers();
  const { queues, batches, clock, send } = start(() => held.promise);
  send(...'abcde');
  clock.advance(3600);
  const delivered = queues.deliver();
  expect(batches).toEqual([
    ['a', 'b'],
    ['c', 'd'],
  ]);
  held.resolve(TAKEN);
  await delivered;
  expect(batches.flat()).toEqual([...'abcde']);
});

test.each([
  ['is removed', [], []],
  ['is left out', [{ ...HANDLER, isServed: false }], []],
  ['may not read', [{ ...HANDLER, grants: [] }], [expect.stringMatching(/Shop\/Sync.*sqs:ReceiveMessage/)]],
])('while a handler %s, its events wait for a later reload', async (_how, handlers, lines) => {
  const { queues, batches, logs, send } = start(() => TAKEN);
  queues.deploy(handlers);
  send('a');
  await queues.deliver();
  expect([batches, logs]).toEqual([[], lines]);
  queues.deploy([HANDLER]);
  await queues.deliver();
  expect(batches).toEqual([['a']]);
});

test('a restart delivers at once what was under way, and what had failed after its pause', async () => {
  using folder = mkdtempDisposableSync(join(tmpdir(), 'baton-queues-'));
  const outcomes = [{ ok: false }, new Promise(() => {})];
  let state = openSavedState(folder.path);
  const first = start(() => outcomes.shift(), state);
  first.send('failed');
  await first.queues.deliver();
  first.send('under way');
  void first.queues.deliver();
  first.queues.stop();
  state.close();

  state = openSavedState(folder.path);
  const { queues, batches, clock } = start(() => TAKEN, state);
  await queues.deliver();
  expect(batches).toEqual([['under way']]);
  clock.advance(60);
  await queues.deliver();
  expect(batches).toEqual([['under way'], ['failed']]);
  queues.stop();
  state.close();
});
