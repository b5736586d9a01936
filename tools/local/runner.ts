import { createServer, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { Clock } from './clock.ts';
import { AUTHENTICATOR_ARN } from './config.ts';
import { answerControl } from './controls/answer.ts';
import { createControls } from './controls/controls.ts';
import { demoFileAt, serveFile } from './demo-files.ts';
import { answerAsGateway } from './gateway/gateway.ts';
import { hopedForReading } from './gateway/reading.ts';
import { createCustomResources } from './host/custom-resources.ts';
import { authenticatorSpec } from './host/environment.ts';
import { FunctionHost } from './host/function-host.ts';
import { renewalWhenDue } from './key-copy-renewal.ts';
import type { CallCounts, Log } from './log.ts';
import { listen, listenOnLocalhost, type Reply, replyWith, splitTarget } from './loopback.ts';
import { openSavedState } from './saved-state.ts';
import { Aws } from './stand-ins/aws.ts';
import { DynamoDb } from './stand-ins/dynamodb.ts';
import type { BusEntry } from './stand-ins/event-bridge.ts';
import { SecretsManager } from './stand-ins/secrets-manager.ts';
import { startDynalite, Table } from './stand-ins/table.ts';
import { StartupError } from './startup-error.ts';
import { readApi } from './template/api.ts';
import { readFunctions, readSchedule } from './template/functions.ts';
import { ResolvedTemplate } from './template/resolve.ts';
import type { Assembly } from './template/synthesize.ts';
import { readTable } from './template/table.ts';

export interface RunnerOptions {
  /** Called once the port and the data folder are secured, so that those fail at once. */
  readonly synthesize: () => Promise<Assembly>;
  readonly port: number;
  /** Without one, the data lives in memory. */
  readonly dataFolder?: string;
  /** A table server to use in place of dynalite. */
  readonly tableEndpoint?: string;
  readonly authenticatorFile?: string;
  readonly log: Log;
  readonly onEvent: (entry: BusEntry) => void;
}

export interface Runner {
  readonly url: string;
  capacity(): { readUnits: number; writeUnits: number };
  invocations(): CallCounts;
  stop(): Promise<void>;
}

type Answer = (request: IncomingMessage) => Promise<Reply>;

async function openTable(
  template: ResolvedTemplate,
  { tableEndpoint, dataFolder }: RunnerOptions,
  cleanup: AsyncDisposableStack,
): Promise<Table> {
  if (!tableEndpoint) {
    const dynalite = await startDynalite(dataFolder && join(dataFolder, 'table'));
    cleanup.defer(dynalite.close);
    tableEndpoint = `http://127.0.0.1:${dynalite.port}`;
  }
  const table = new Table(readTable(template), tableEndpoint);
  cleanup.defer(() => table.close());
  await table.createIfMissing();
  return table;
}

async function assemble(options: RunnerOptions, cleanup: AsyncDisposableStack): Promise<Runner> {
  const { log, onEvent, authenticatorFile } = options;
  // A request that comes early waits, so whatever answers on the port is ready.
  const ready = Promise.withResolvers<Answer>();
  const front = await listenOnLocalhost(
    options.port,
    replyWith(async (request) => (await ready.promise)(request), log.runner),
  );
  cleanup.defer(front.close);
  const state = openSavedState(options.dataFolder);
  cleanup.defer(state.close);

  const url = `http://localhost:${front.port}`;
  const assembly = await options.synthesize();
  const awsServer = createServer((_request, response) => {
    // Beside the real date, a shifted clock looks like skew, and the SDK would retry every refused call.
    response.sendDate = false;
  });
  const back = await listen(awsServer);
  cleanup.defer(back.close);
  const endpoint = `http://127.0.0.1:${back.port}`;
  const template = new ResolvedTemplate(assembly.template, url, endpoint);
  const table = await openTable(template, options, cleanup);

  const clock = new Clock(state);
  const functions = readFunctions(template, assembly.assets);
  if (authenticatorFile) functions.push(authenticatorSpec(authenticatorFile));
  const host = new FunctionHost(functions, { endpoint, clock, log });
  cleanup.defer(() => host.stop());

  const dynamoDb = new DynamoDb(table);
  const secrets = template.all('AWS::SecretsManager::Secret').map(({ id }) => template.arnOf(id));
  const secretsManager = new SecretsManager(secrets, state);
  const renewal = readSchedule(template, 'KeyCopyRenewal');
  const aws = new Aws({ host, dynamoDb, secretsManager, uncountedArn: renewal.functionArn, onEvent, log });
  awsServer.on(
    'request',
    replyWith((request) => aws.answer(request), log.runner),
  );

  if (authenticatorFile) {
    const outcome = await host.load(AUTHENTICATOR_ARN);
    if (!outcome.ok) throw new StartupError(`Can't load ${authenticatorFile}: ${outcome.errorMessage}`);
  }
  await createCustomResources(template, host);
  aws.forgetCalls();

  const reading = hopedForReading();
  const gateway = { api: readApi(template), host, clock, log, reading };
  const adminArn = template.output('AdminFunctionArn');
  const controls = createControls({
    clock,
    host,
    aws,
    table,
    reading,
    adminArn,
    schedule: readSchedule(template, 'KeySchedule'),
  });
  const renewIfDue = renewalWhenDue({ schedule: renewal, host, clock, faults: aws.faults });
  ready.resolve(async (request) => {
    const { path } = splitTarget(request);
    const file = request.method === 'GET' || request.method === 'HEAD' ? demoFileAt(path) : undefined;
    if (file) return serveFile(file);
    if (path.startsWith('/_local/')) return answerControl(controls, request);
    await renewIfDue();
    return answerAsGateway(gateway, request);
  });
  return {
    url,
    capacity: () => ({ ...dynamoDb.capacity }),
    invocations: () => host.invocations(),
    stop: () => cleanup.disposeAsync(),
  };
}

/** Serves the app's template on loopback. If that fails, nothing is left running. */
export async function startRunner(options: RunnerOptions): Promise<Runner> {
  const cleanup = new AsyncDisposableStack();
  try {
    return await assemble(options, cleanup);
  } catch (error) {
    await cleanup.disposeAsync();
    throw error;
  }
}
