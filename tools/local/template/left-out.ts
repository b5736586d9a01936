import type { SecretSpec } from '../stand-ins/secrets-manager.ts';
import type { ApiSpec } from './api.ts';
import type { Assembly } from './assembly.ts';
import { bundleOf, functionsIn, unservedKindOf } from './functions.ts';
import type { MappingSpec } from './mappings.ts';
import type { Resolved, ResolvedTemplate } from './resolve.ts';
import { readParameters, type ServiceSpec } from './services.ts';
import { hasSimpleKey, tablesIn } from './table.ts';
import type { HandlerSpec } from './user-events.ts';

interface Omission {
  readonly kind: string;
  readonly name?: string;
}

interface Served {
  readonly apis: readonly ApiSpec[];
  readonly services: readonly ServiceSpec[];
  readonly secrets: readonly SecretSpec[];
  readonly mappings: readonly MappingSpec[];
  readonly handlers: readonly HandlerSpec[];
}

const KINDS: Record<string, string> = {
  'AWS::ApiGateway::RestApi': 'REST API',
  'AWS::ApiGatewayV2::Api': 'WebSocket API',
  'AWS::ApiGatewayV2::DomainName': 'domain',
  'AWS::AppSync::Api': 'AppSync API',
  'AWS::AppSync::GraphQLApi': 'AppSync API',
  'AWS::CloudFront::Distribution': 'distribution',
  'AWS::Events::Rule': 'rule',
  'AWS::Lambda::EventSourceMapping': 'event source',
  'AWS::Lambda::Url': 'function URL',
  'AWS::S3::Bucket': 'bucket',
  'AWS::SecretsManager::Secret': 'secret',
  'AWS::SNS::Topic': 'topic',
  'AWS::SQS::Queue': 'queue',
};

/** The rest of these services' resources are served, are parts of one that is named, or do nothing for a request. */
const UNREMARKABLE =
  /^AWS::(ApiGateway(V2)?|AppSync|CDK|CertificateManager|CloudFront|CloudWatch|DynamoDB|Events|IAM|Lambda|Logs|Route53|S3|SecretsManager|SNS|SQS)::|^Custom::(Baton|CrossRegionExport|LogRetention|S3AutoDeleteObjects)/;

const CUSTOM_RESOURCE = /^Custom::|::CustomResource$/;

type Custom = { ServiceToken: string; SecretArn?: string };

/** The ids of the buckets, secrets, rules, queues and their mappings that are parts of a service. */
function serviceParts(template: ResolvedTemplate, served: Served): string[] {
  const secretArns = [
    ...served.secrets.map(({ id }) => id),
    ...template.all<Custom>('Custom::BatonProxySecretHash').map(({ SecretArn }) => SecretArn),
  ];
  const functionArns = functionsIn(template)
    .filter(bundleOf)
    .map(({ id }) => template.arnOf(id));
  const secrets = template
    .all('AWS::SecretsManager::Secret')
    .filter(({ id }) => secretArns.includes(template.arnOf(id)));
  const rules = template
    .all<{ Targets?: { Arn: string }[] }>('AWS::Events::Rule')
    .filter(({ Targets }) => Targets?.every(({ Arn }) => functionArns.includes(Arn)));
  return [
    ...served.services.map(({ bucket }) => bucket),
    ...served.handlers.flatMap(({ partIds }) => partIds),
    ...[...secrets, ...rules, ...readParameters(template, served.services)].map(({ id }) => id),
  ];
}

function omissionOf({ type, path }: Resolved): Omission | undefined {
  const kind = KINDS[type];
  if (kind) return { kind, name: path };
  if (UNREMARKABLE.test(type)) return undefined;
  if (CUSTOM_RESOURCE.test(type)) return { kind: 'custom resource', name: path };
  return { kind: `${type.split('::')[1]} resources` };
}

function functionsLeftOut(template: ResolvedTemplate, assembly: Assembly): Omission[] {
  const providers = template.all<Custom>(CUSTOM_RESOURCE).map(({ ServiceToken }) => ServiceToken);
  return functionsIn(template).flatMap((resource) => {
    const kind = unservedKindOf(resource, assembly);
    return kind && !providers.includes(template.arnOf(resource.id)) ? { kind, name: resource.path } : [];
  });
}

/** A function of the app that can't run is named by itself, and not again for each of its routes. */
function routesLeftOut(apis: readonly ApiSpec[], named: readonly Omission[]): Omission[] {
  return apis
    .flatMap(({ routes }) => routes)
    .flatMap(({ key, authorizer, integration }) =>
      [authorizer, integration].flatMap((part) =>
        part && 'leftOut' in part && !named.some(({ kind }) => kind === part.leftOut)
          ? { kind: `${part.leftOut} of`, name: key }
          : [],
      ),
    );
}

function indexesLeftOut(template: ResolvedTemplate): Omission[] {
  return tablesIn(template).flatMap(({ path, GlobalSecondaryIndexes = [] }) =>
    GlobalSecondaryIndexes.filter((index) => !hasSimpleKey(index)).map(({ IndexName }) => ({
      kind: 'multi-attribute index',
      name: `${path}/${IndexName}`,
    })),
  );
}

/** What the app has and the runner does not serve, as phrases such as `queue Shop/Jobs, Shop/Mail`. */
export function leftOutOf(template: ResolvedTemplate, assembly: Assembly, parts: Served): string[] {
  const { apis, mappings } = parts;
  const served = [...[...apis, ...mappings].map(({ id }) => id), ...serviceParts(template, parts)];
  const functions = functionsLeftOut(template, assembly);
  const omissions: Omission[] = [
    ...template.all(/./).flatMap((resource) => (!served.includes(resource.id) && omissionOf(resource)) || []),
    ...functions,
    ...routesLeftOut(apis, functions),
    ...template
      .all<{ Target?: string }>('AWS::ApiGatewayV2::Api')
      .flatMap(({ Target, path }) => (Target ? { kind: 'quick-create route of', name: path } : [])),
    ...parts.handlers.flatMap(({ name, isServed }) => (isServed ? [] : { kind: 'user events for', name })),
    ...indexesLeftOut(template),
    ...(assembly.app?.lookups ?? []).map((name) => ({ kind: 'lookup of', name })),
  ];
  return [...Map.groupBy(omissions, ({ kind }) => kind)].map(([kind, ofKind]) =>
    `${kind} ${[...new Set(ofKind.map(({ name }) => name))].join(', ')}`.trim(),
  );
}
