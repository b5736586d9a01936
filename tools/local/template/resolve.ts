import { StartupError } from '../startup-error.ts';
import type { Assembly } from './synthesize.ts';

export const REGION = 'us-east-1';
export const ACCOUNT = '000000000000';

const PSEUDO_PARAMETERS: Record<string, string> = {
  'AWS::AccountId': ACCOUNT,
  'AWS::Partition': 'aws',
  'AWS::Region': REGION,
  'AWS::StackName': 'Baton',
  'AWS::StackId': arn('cloudformation', 'stack/Baton/00000000-0000-0000-0000-000000000000'),
  'AWS::URLSuffix': 'amazonaws.com',
};

export function arn(service: string, resource: string): string {
  return `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;
}

export function unsupported(what: string): never {
  throw new StartupError(`The template uses ${what}, which the local runner does not support.`);
}

/** A template as CloudFormation would see it once deployed. A resource's name is its logical id. */
export class ResolvedTemplate {
  readonly #template: Assembly['template'];
  readonly #url: string;
  readonly #awsUrl: string;

  /** `url` takes the place of the API's execute-api origin, and `awsUrl` that of S3's. */
  constructor(template: Assembly['template'], url: string, awsUrl = url) {
    this.#template = template;
    this.#url = url;
    this.#awsUrl = awsUrl;
  }

  /** The properties of each resource of a type. CloudFormation's schema vouches for their shape. */
  all<Properties>(type: string | RegExp): (Properties & { id: string; type: string })[] {
    return Object.entries(this.#template.Resources)
      .filter(([, { Type }]) => (typeof type === 'string' ? Type === type : type.test(Type)))
      .map(([id, { Type, Properties }]) => ({
        ...(this.#resolve(Properties) as Properties),
        id,
        type: Type,
      }));
  }

  one<Properties>(type: string | RegExp): Properties & { id: string } {
    const [first, ...others] = this.all<Properties>(type);
    return first && others.length === 0 ? first : unsupported(`more or less than one ${type}`);
  }

  output(word: string): string {
    const found = Object.entries(this.#template.Outputs ?? {}).find(([id]) => id.includes(word));
    return found ? String(this.#resolve(found[1].Value)) : unsupported(`no output ${word}`);
  }

  arnOf(id: string): string {
    switch (this.#template.Resources[id]?.Type) {
      case 'AWS::Lambda::Function':
        return arn('lambda', `function:${id}`);
      case 'AWS::DynamoDB::Table':
      case 'AWS::DynamoDB::GlobalTable':
        return arn('dynamodb', `table/${id}`);
      case 'AWS::SecretsManager::Secret':
        return arn('secretsmanager', `secret:${id}`);
      case 'AWS::S3::Bucket':
        return `arn:aws:s3:::${id}`;
      default:
        return id;
    }
  }

  #ref(id: string): string {
    const isSecret = this.#template.Resources[id]?.Type === 'AWS::SecretsManager::Secret';
    return PSEUDO_PARAMETERS[id] ?? (isSecret ? this.arnOf(id) : id);
  }

  #attribute(id: string, name: string): string {
    if (name === 'Arn') return this.arnOf(id);
    if (name === 'RegionalDomainName') return `${id}.s3.${REGION}.amazonaws.com`;
    return name === 'ApiEndpoint' ? this.#url : unsupported(`the attribute ${name} of ${id}`);
  }

  #withLocalOrigins(text: string): string {
    return text
      .replace(/https:\/\/\w+\.execute-api\.[\w-]+\.amazonaws\.com/g, this.#url)
      .replace(/https:\/\/(\w+)\.s3\.[\w-]+\.amazonaws\.com/g, `${this.#awsUrl}/$1`);
  }

  #call(name: string, argument: unknown): unknown {
    if (name === 'Ref') return this.#ref(String(argument));
    if (name === 'Fn::Sub' && typeof argument === 'string') {
      return argument.replace(/\$\{(.+?)\}/g, (_, id) => this.#ref(id));
    }
    const [first, second] = Array.isArray(argument) ? argument : [];
    switch (name) {
      case 'Fn::GetAtt':
        return this.#attribute(first, second);
      case 'Fn::Join':
        return this.#withLocalOrigins(second.join(first));
      case 'Fn::Select':
        return second[first];
      case 'Fn::Split':
        return second.split(first);
      default:
        return unsupported(name);
    }
  }

  #resolve(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.#resolve(item));
    if (typeof value !== 'object' || value === null) return value;
    const entries = Object.entries(value).map(([name, item]) => [name, this.#resolve(item)] as const);
    const call = entries.find(([name]) => name === 'Ref' || name.startsWith('Fn::'));
    return call ? this.#call(...call) : Object.fromEntries(entries);
  }
}
