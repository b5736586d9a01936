import { overPlainHttp } from '../../../client/admin/local.ts';
import { isObject } from '../../input/parse-json.ts';
import type { Assembly, Resource } from './assembly.ts';
import { applyIntrinsic, callIn, unknownValue } from './intrinsics.ts';
import { ACCOUNT, arn, functionArn, REGION, streamArn } from './names.ts';

const PSEUDO_PARAMETERS: Record<string, string | undefined> = {
  'AWS::AccountId': ACCOUNT,
  'AWS::NoValue': undefined,
  'AWS::Partition': 'aws',
  'AWS::Region': REGION,
  'AWS::StackName': 'Baton',
  'AWS::StackId': arn('cloudformation', 'stack/Baton/00000000-0000-0000-0000-000000000000'),
  'AWS::URLSuffix': 'amazonaws.com',
};

/** The property with which a template may choose a resource's name. */
const NAME_PROPERTIES: Record<string, string> = {
  'AWS::ApiGatewayV2::Stage': 'StageName',
  'AWS::DynamoDB::GlobalTable': 'TableName',
  'AWS::DynamoDB::Table': 'TableName',
  'AWS::Events::EventBus': 'Name',
  'AWS::IAM::Role': 'RoleName',
  'AWS::Lambda::Alias': 'Name',
  'AWS::Lambda::Function': 'FunctionName',
};

const AWS_ORIGIN = /https:\/\/([\w-]+)\.(?:[\w-]+\.)+amazonaws\.com/g;
const PLAIN_LOCAL_ORIGIN = /http:\/\/localhost:\d+/g;

/** What takes the place of AWS's addresses. */
export interface Origins {
  /** By the API's id. */
  readonly apis: Readonly<Record<string, string>>;
  /** Where the stand-ins listen. */
  readonly aws: string;
}

export type Resolved<Properties = object> = Properties & {
  readonly id: string;
  readonly type: string;
  /** What people know it by, such as `Shop/Orders`. */
  readonly path: string;
};

/** A template as CloudFormation would see it once deployed. A resource with no name has its logical id for one. */
export class ResolvedTemplate {
  readonly #resources: Assembly['template']['Resources'];
  readonly #origins?: Origins;
  readonly #resolved = new Map<string, Resolved>();

  constructor({ Resources }: Assembly['template'], origins?: Origins) {
    this.#resources = Resources;
    this.#origins = origins;
  }

  /** The properties of each resource of a type. CloudFormation's schema vouches for their shape. */
  all<Properties>(type: string | RegExp): Resolved<Properties>[] {
    return Object.entries(this.#resources)
      .filter(([, { Type }]) => (typeof type === 'string' ? Type === type : type.test(Type)))
      .filter(([, { Condition = true }]) => this.#resolve(Condition))
      .map(([id, resource]) => this.#resource(id, resource) as Resolved<Properties>);
  }

  nameOf(id: string): string {
    const { Type = '', Properties } = this.#resources[id] ?? {};
    return String(this.#resolve(Properties?.[NAME_PROPERTIES[Type] ?? '']) ?? id);
  }

  arnOf(id: string): string {
    const { Type = '', Properties } = this.#resources[id] ?? {};
    const name = this.nameOf(id);
    switch (Type) {
      case 'AWS::Lambda::Function':
        return functionArn(name);
      case 'AWS::Lambda::Alias':
      case 'AWS::Lambda::Version':
        return `${functionArn(String(this.#resolve(Properties?.FunctionName)))}:${name}`;
      case 'AWS::DynamoDB::Table':
      case 'AWS::DynamoDB::GlobalTable':
        return arn('dynamodb', `table/${name}`);
      case 'AWS::SecretsManager::Secret':
        return arn('secretsmanager', `secret:${name}`);
      case 'AWS::Events::EventBus':
        return arn('events', `event-bus/${name}`);
      case 'AWS::IAM::Role':
        return `arn:aws:iam::${ACCOUNT}:role/${name}`;
      case 'AWS::S3::Bucket':
        return `arn:aws:s3:::${name}`;
      default:
        return arn(Type.split('::')[1]?.toLowerCase() ?? 'unknown', name);
    }
  }

  #resource(id: string, { Type, Properties, Metadata }: Resource): Resolved {
    const resolved = this.#resolved.get(id) ?? {
      ...(this.#resolve(Properties) as object),
      id,
      type: Type,
      path: Metadata?.['aws:cdk:path']?.replace(/(\/Resource|\/Default)+$/, '') ?? id,
    };
    this.#resolved.set(id, resolved);
    return resolved;
  }

  #ref(id: string): string | undefined {
    if (id in PSEUDO_PARAMETERS) return PSEUDO_PARAMETERS[id];
    const type = this.#resources[id]?.Type ?? '';
    if (type === 'AWS::SQS::Queue') return this.#attribute(id, 'QueueUrl');
    return /^AWS::\w+::(Secret|Alias|Version|Topic|StateMachine)$/.test(type)
      ? this.arnOf(id)
      : this.nameOf(id);
  }

  #attribute(id: string, name: string): string {
    if (name === 'StreamArn') return streamArn(this.arnOf(id));
    if (name.endsWith('Arn')) return this.arnOf(id);
    if (name === 'RegionalDomainName') return `${id}.s3.${REGION}.amazonaws.com`;
    if (/(Endpoint|Url)$/.test(name)) return this.#originOf(id) ?? `https://${id}.invalid`;
    return /(DomainName|Address)$/.test(name) ? `${id}.invalid` : unknownValue(`${id}-${name}`);
  }

  /** Whatever is not a served API is sent to the stand-ins, which serve it or say that it is left out. */
  #originOf(id: string): string | undefined {
    return this.#origins && (this.#origins.apis[id] ?? `${this.#origins.aws}/${id}`);
  }

  /** The SDK sends a queue's calls to the queue's own URL, also for a queue that the app only imports. Baton's calls to SSM go to a URL too. */
  #withLocalOrigins(text: string): string {
    return text
      .replace(AWS_ORIGIN, (origin, id) =>
        Object.hasOwn(this.#resources, id) || id === 'sqs' || id === 'ssm'
          ? (this.#originOf(id) ?? origin)
          : origin,
      )
      .replace(PLAIN_LOCAL_ORIGIN, (origin) => this.#asServed(origin));
  }

  /** A setting that names the runner's own address, such as `email.appUrl`, follows it to https. */
  #asServed(plainOrigin: string): string {
    return (
      Object.values(this.#origins?.apis ?? {}).find((api) => overPlainHttp(api) === plainOrigin) ??
      plainOrigin
    );
  }

  #call(name: string, argument: unknown): unknown {
    if (name === 'Ref') return this.#ref(String(argument));
    if (name === 'Fn::Sub' && typeof argument === 'string') {
      return argument.replace(/\$\{(.+?)\}/g, (_, id) => this.#ref(id) ?? '');
    }
    if (name === 'Fn::GetAtt') return this.#attribute(...(argument as [string, string]));
    const result = applyIntrinsic(name, argument);
    return typeof result === 'string' ? this.#withLocalOrigins(result) : result;
  }

  #resolve(value: unknown): unknown {
    if (typeof value === 'string') return this.#withLocalOrigins(value);
    if (Array.isArray(value))
      return value.map((item) => this.#resolve(item)).filter((item) => item !== undefined);
    if (!isObject(value)) return value;
    const [name, argument] = callIn(value) ?? [];
    if (name === undefined) {
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.#resolve(item)]));
    }
    // An argument keeps its place even if it is AWS::NoValue.
    const given = Array.isArray(argument)
      ? argument.map((item) => this.#resolve(item))
      : this.#resolve(argument);
    return this.#call(name, given);
  }
}
