import { createServer } from 'node:http';
import { join } from 'node:path';
import { allOrNothing } from './all-or-nothing.ts';
import { type Certificate, localCertificate } from './certificate.ts';
import { Clock } from './clock.ts';
import type { LocalModule } from './config.ts';
import { type Cloud, type Deployment, deploy } from './deploy.ts';
import { hopedForReading } from './gateway/reading.ts';
import { EventQueue } from './host/event-queue.ts';
import { FunctionHost } from './host/function-host.ts';
import { Inbox } from './inbox.ts';
import { KeyCopyRenewals } from './key-copy-renewal.ts';
import type { CallCounts, Log } from './log.ts';
import { listen, replyWith } from './loopback.ts';
import { Ports } from './ports.ts';
import { StandInProvider } from './provider/stand-in-provider.ts';
import type { SecretValues } from './provider-config.ts';
import { HandlerQueues } from './queues/handler-queues.ts';
import { openSavedState } from './saved-state.ts';
import { Aws } from './stand-ins/aws.ts';
import { DynamoDb } from './stand-ins/dynamodb.ts';
import type { BusEntry } from './stand-ins/event-bridge.ts';
import { startDynalite } from './stand-ins/table.ts';
import { Tables } from './stand-ins/tables.ts';
import { Streams } from './streams/streams.ts';
import type { Assembly } from './template/assembly.ts';

export interface RunnerOptions {
  /** Called once the port and the data folder are secured, so that those fail at once. */
  readonly synthesize: () => Promise<Assembly>;
  readonly port: number;
  readonly https?: boolean;
  /** Without one, the data lives in memory. */
  readonly dataFolder?: string;
  readonly modules?: readonly LocalModule[];
  /** The providers' client secrets that a settings file gave. */
  readonly secretValues?: SecretValues;
  readonly log: Log;
  readonly onEvent: (entry: BusEntry) => void;
}

export interface Runner {
  readonly url: string;
  deployment(): Promise<Deployment>;
  /** Serves another version of the app, with the same data. If that fails, the present one goes on. */
  redeploy(assembly: Assembly): Promise<void>;
  capacity(): { readUnits: number; writeUnits: number };
  invocations(): CallCounts;
  stop(): Promise<void>;
}

async function assemble(options: RunnerOptions, cleanup: AsyncDisposableStack): Promise<Runner> {
  const { log, onEvent, modules, secretValues = {} } = options;
  // A request that comes during a deploy waits, so whatever answers on the port is ready.
  const first = Promise.withResolvers<Deployment>();
  let serving = first.promise;
  // The certificate is in the data folder, which is taken only after the port.
  const secured = options.https ? Promise.withResolvers<Certificate>() : undefined;
  const ports = new Ports(options.port, secured?.promise, (index) =>
    replyWith(async (request) => (await serving).answer(index, request), log.runner),
  );
  cleanup.defer(() => ports.close());
  const [url = ''] = await ports.open(1);
  const state = openSavedState(options.dataFolder);
  cleanup.defer(state.close);
  const certificate = secured && (await localCertificate(options.dataFolder));
  if (certificate) secured?.resolve(certificate);
  const assembly = await options.synthesize();

  const awsServer = createServer((_request, response) => {
    // Beside the real date, a shifted clock looks like skew, and the SDK would retry every refused call.
    response.sendDate = false;
  });
  const back = await listen(awsServer);
  cleanup.defer(back.close);
  const endpoint = `http://127.0.0.1:${back.port}`;
  const dynalite = await startDynalite(options.dataFolder && join(options.dataFolder, 'table'));
  cleanup.defer(dynalite.close);
  const tables = new Tables(`http://127.0.0.1:${dynalite.port}`, state, log);
  cleanup.defer(() => tables.close());
  const clock = new Clock(state);
  const host = new FunctionHost({ endpoint, trusted: certificate?.cert, clock, log });
  cleanup.defer(() => host.stop());
  const streams = new Streams({ host, clock, state, log });
  cleanup.defer(() => streams.stop());
  const dynamoDb = new DynamoDb(tables, streams);
  const events = new EventQueue({ host, clock, log });
  cleanup.defer(() => events.stop());
  const queues = new HandlerQueues({ host, clock, state, log });
  cleanup.defer(() => queues.stop());
  const inbox = new Inbox(log);
  const aws = new Aws({ host, events, queues, inbox, dynamoDb, state, onEvent, log });
  awsServer.on(
    'request',
    replyWith((request) => aws.answer(request), log.runner),
  );

  const renewals = new KeyCopyRenewals({ host, clock, faults: aws.faults });
  const standIn = new StandInProvider({ state, clock, log });
  cleanup.defer(() => standIn.close());
  const reading = hopedForReading();
  const cloud: Cloud = {
    ports,
    endpoint,
    aws,
    host,
    events,
    streams,
    queues,
    inbox,
    tables,
    dynamoDb,
    clock,
    reading,
    renewals,
    standIn,
    secretValues,
    created: new Set(),
    log,
  };
  const deployed = await deploy(assembly, cloud, modules);
  aws.forgetCalls();
  first.resolve(deployed);
  let lastGood = assembly;

  return {
    url,
    deployment: () => serving,
    async redeploy(next) {
      const attempt = deploy(next, cloud);
      serving = attempt.catch(() => deploy(lastGood, cloud));
      await serving;
      lastGood = (await attempt).assembly;
    },
    capacity: () => ({ ...dynamoDb.capacity }),
    invocations: () => host.invocations(),
    stop: () => cleanup.disposeAsync(),
  };
}

/** Serves the app's template on loopback. If that fails, nothing is left running. */
export function startRunner(options: RunnerOptions): Promise<Runner> {
  return allOrNothing((cleanup) => assemble(options, cleanup));
}
