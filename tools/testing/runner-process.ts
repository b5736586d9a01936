// The process that `startLocalApp` forks. It runs on Node 24 whatever the tests run on, and ends with its parent.
import { once } from 'node:events';
import { startApp } from '../local/app/start-app.ts';
import { terminalLog } from '../local/log.ts';
import { eventsTo } from '../local/stand-ins/event-bridge.ts';
import { messageOf } from '../local/startup-error.ts';
import { stopSignal } from '../local/stop-signal.ts';
import type { RunnerMessage } from './messages.ts';

function send(message: RunnerMessage): Promise<unknown> {
  // With a callback, a parent that has gone away is no error.
  return new Promise((resolve) => process.send?.(message, resolve));
}

const signal = stopSignal();
const log = terminalLog((line) => void send({ line }));
try {
  const runner = await startApp({
    folder: process.cwd(),
    command: process.argv[2],
    port: 0,
    signal,
    log,
    onEvent: eventsTo(log),
  });
  const { apis } = await runner.deployment();
  const urls = Object.fromEntries(apis.map(({ path, url }) => [path, url]));
  await send({ ready: { url: runner.url, urls, transports: apis[0]?.service?.settings.transports ?? [] } });
  if (!signal.aborted) await once(signal, 'abort');
  await runner.stop();
} catch (error) {
  await send({ failure: messageOf(error) });
}
process.channel?.unref();
