import type { IncomingMessage } from 'node:http';
import { RUNNER_HEADER, RUNNER_HEADER_PATH } from '../../client/admin/local.ts';
import type { Clock } from './clock.ts';
import type { LocalModule } from './config.ts';
import { answerControl } from './controls/answer.ts';
import { type Controls, createControls } from './controls/controls.ts';
import { demoFileAt, serveFile } from './demo-files.ts';
import { answerAsGateway } from './gateway/gateway.ts';
import { withHostOnlyCookies } from './gateway/host-only-cookies.ts';
import type { GatewayReading } from './gateway/reading.ts';
import { createCustomResources } from './host/custom-resources.ts';
import { moduleSpec } from './host/environment.ts';
import type { EventQueue } from './host/event-queue.ts';
import type { FunctionHost } from './host/function-host.ts';
import type { Inbox } from './inbox.ts';
import type { KeyCopyRenewals } from './key-copy-renewal.ts';
import type { Log } from './log.ts';
import { json, type Reply, schemeOf, splitTarget } from './loopback.ts';
import type { Ports } from './ports.ts';
import type { StandInProvider } from './provider/stand-in-provider.ts';
import type { SecretValues } from './provider-config.ts';
import type { HandlerQueues } from './queues/handler-queues.ts';
import { prepareSignIn } from './sign-in/local-sign-in.ts';
import type { Aws } from './stand-ins/aws.ts';
import type { DynamoDb } from './stand-ins/dynamodb.ts';
import { withLocalRanges } from './stand-ins/pwned-passwords.ts';
import type { Tables } from './stand-ins/tables.ts';
import { StartupError } from './startup-error.ts';
import type { Streams } from './streams/streams.ts';
import { type ApiSpec, httpApisIn, readApis } from './template/api.ts';
import type { Assembly } from './template/assembly.ts';
import { leftOutOf } from './template/left-out.ts';
import { readMappings } from './template/mappings.ts';
import { refuseNameClashes } from './template/name-clashes.ts';
import { ResolvedTemplate } from './template/resolve.ts';
import { readParameters, readSchedule, readServices, type ServiceSpec } from './template/services.ts';
import { readTables } from './template/table.ts';
import { type HandlerSpec, readHandlers } from './template/user-events.ts';

/** What lasts from one version of the app to the next. */
export interface Cloud {
  readonly ports: Ports;
  /** Where the stand-ins for AWS listen. */
  readonly endpoint: string;
  readonly aws: Aws;
  readonly host: FunctionHost;
  readonly events: EventQueue;
  readonly streams: Streams;
  readonly queues: HandlerQueues;
  readonly inbox: Inbox;
  readonly tables: Tables;
  readonly dynamoDb: DynamoDb;
  readonly clock: Clock;
  readonly reading: GatewayReading;
  readonly renewals: KeyCopyRenewals;
  readonly standIn: StandInProvider;
  readonly secretValues: SecretValues;
  /** The ids of the custom resources that have run. */
  readonly created: Set<string>;
  readonly log: Log;
}

export interface ServedApi extends ApiSpec {
  readonly url: string;
  /** Present if this is a service's own API. */
  readonly service?: ServiceSpec;
}

/** One version of the app, being served. */
export interface Deployment {
  readonly assembly: Assembly;
  /** In the order of their ports. */
  readonly apis: readonly ServedApi[];
  /** The functions that `onUserEvent` was given. */
  readonly handlers: readonly HandlerSpec[];
  /** What the app has and the runner does not serve, a phrase for each kind. */
  readonly leftOut: readonly string[];
  /** What the runner has changed, so that the app's ways to sign in work here. */
  readonly notes: readonly string[];
  answer(apiIndex: number, request: IncomingMessage): Promise<Reply>;
}

async function resolveLocally({ template }: Assembly, { ports, endpoint }: Cloud) {
  const ids = httpApisIn(new ResolvedTemplate(template)).map(({ id }) => id);
  const origins = await ports.open(ids.length);
  const urls = Object.fromEntries(ids.map((id, index) => [id, origins[index] ?? '']));
  return { urls, template: new ResolvedTemplate(template, { apis: urls, aws: endpoint }) };
}

async function loadModule({ arn, file }: LocalModule, host: FunctionHost): Promise<void> {
  const outcome = await host.load(arn);
  if (!outcome.ok) throw new StartupError(`Can't load ${file}: ${outcome.errorMessage}`);
}

function controlsOf(service: ServiceSpec, template: ResolvedTemplate, cloud: Cloud): Controls {
  const table = cloud.tables.named(service.settings.tableName);
  if (!table) throw new StartupError(`The service ${service.settings.serviceName} has no table.`);
  const schedule = readSchedule(template, service, 'rotate-keys');
  return createControls({ ...cloud, table, service, schedule });
}

/** Does what `cdk deploy` would. After a failure, deploy the earlier assembly again. */
export async function deploy(
  assembly: Assembly,
  cloud: Cloud,
  modules: readonly LocalModule[] = [],
): Promise<Deployment> {
  const { template, urls } = await resolveLocally(assembly, cloud);
  refuseNameClashes(template);
  const services = readServices(template);
  if (services.length === 0) throw new StartupError('The app has no SessionService. Add one to a stack.');
  const apis = readApis({ template, assembly, services }).map((api): ServedApi => {
    const url = urls[api.id] ?? '';
    return { ...api, url, service: services.find(({ settings }) => settings.apiUrl === url) };
  });

  await cloud.dynamoDb.alone(() => cloud.tables.deploy(readTables(template)));
  cloud.aws.services = services;
  cloud.aws.parameters = readParameters(template, services);
  const { functions, secrets, notes } = await prepareSignIn(template, assembly, cloud);
  cloud.aws.secrets = [...services.map(({ settings }) => ({ id: settings.keySecretArn })), ...secrets];
  const mappings = readMappings(template, assembly);
  const handlers = readHandlers(template, assembly);
  cloud.host.deploy([
    ...functions.map((spec) => withLocalRanges(spec, cloud.endpoint)),
    ...modules.map(moduleSpec),
  ]);
  cloud.queues.deploy(handlers);
  cloud.streams.deploy(mappings);
  for (const module of modules) await loadModule(module, cloud.host);
  await createCustomResources(template, cloud.host, cloud.created);
  cloud.renewals.deploy(services.map((service) => readSchedule(template, service, 'publish-keys')));
  const controls = apis.map(({ service }) => service && controlsOf(service, template, cloud));

  async function answer(apiIndex: number, request: IncomingMessage): Promise<Reply> {
    const [api, itsControls] = [apis[apiIndex], controls[apiIndex]];
    if (!api) return json(404, { message: 'The app no longer has an API on this port.' });
    const { path } = splitTarget(request);
    // In a user's app, the root is the user's to route. The inbox page needs the demo's scripts and styles.
    const isOurs = !assembly.app || (itsControls && path.startsWith('/_local/demo/'));
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    const file = isOurs && isRead ? demoFileAt(path) : undefined;
    // A browser takes an address that is typed with no scheme for http.
    if (file && path === '/' && !api.url.startsWith(`${schemeOf(request)}:`)) {
      return { status: 307, headers: { location: api.url + request.url, 'cache-control': 'no-store' } };
    }
    if (file) return serveFile(file);
    if (itsControls && path.startsWith('/_local/')) return answerControl(itsControls, request);
    await cloud.renewals.renewIfDue();
    const reply = await answerAsGateway({ ...cloud, api }, request);
    if (itsControls && path === RUNNER_HEADER_PATH) reply.headers[RUNNER_HEADER] = api.url;
    return assembly.app ? withHostOnlyCookies(reply) : reply;
  }
  const leftOut = leftOutOf(template, assembly, {
    apis,
    services,
    mappings,
    handlers,
    secrets: cloud.aws.secrets,
  });
  return { assembly, apis, handlers, leftOut, notes, answer };
}
