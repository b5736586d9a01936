import { basename, join } from 'node:path';
import type { Statement } from '../iam.ts';
import { type ResolvedTemplate, unsupported } from './resolve.ts';
import type { Assembly } from './synthesize.ts';

export interface FunctionSpec {
  readonly arn: string;
  /** What the log calls it. */
  readonly name: string;
  readonly file: string;
  readonly exportName: string;
  /** The folder that is mounted at `/opt`. */
  readonly layer?: string;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly timeoutSeconds: number;
  readonly memoryMb: number;
  /** All that its role is granted. */
  readonly grants: readonly Statement[];
}

interface Policy {
  PolicyDocument: { Statement: Statement[] };
}

interface FunctionProperties {
  Code: { S3Key: string };
  Handler: string;
  Role: string;
  Layers?: string[];
  Environment?: { Variables: Record<string, string> };
  Timeout?: number;
  MemorySize?: number;
}

function grantsOf(template: ResolvedTemplate, roleId: string): Statement[] {
  const role = template.all<{ Policies?: Policy[] }>('AWS::IAM::Role').find(({ id }) => id === roleId);
  const attached = template
    .all<Policy & { Roles?: string[] }>('AWS::IAM::Policy')
    .filter(({ Roles }) => Roles?.includes(roleId));
  return [...(role?.Policies ?? []), ...attached].flatMap((policy) => policy.PolicyDocument.Statement);
}

export function readFunctions(template: ResolvedTemplate, assets: Assembly['assets']): FunctionSpec[] {
  const folderOf = (key: string): string => assets[key] ?? unsupported('code that is not an asset');
  const layers = template.all<{ Content: { S3Key: string } }>('AWS::Lambda::LayerVersion');

  return template.all<FunctionProperties>('AWS::Lambda::Function').map((properties) => {
    const folder = folderOf(properties.Code.S3Key);
    const [module, exportName = ''] = properties.Handler.split('.');
    const [layer, ...otherLayers] = layers.filter(({ id }) => properties.Layers?.includes(id));
    if (otherLayers.length > 0) unsupported('a function with several layers');
    return {
      arn: template.arnOf(properties.id),
      name: basename(folder),
      file: join(folder, `${module}.mjs`),
      exportName,
      layer: layer && folderOf(layer.Content.S3Key),
      environment: properties.Environment?.Variables ?? {},
      timeoutSeconds: properties.Timeout ?? 3,
      memoryMb: properties.MemorySize ?? 128,
      grants: grantsOf(template, properties.Role),
    };
  });
}

/** The function that a schedule invokes, and what it sends. */
export interface ScheduleSpec {
  readonly functionArn: string;
  readonly input: unknown;
}

/** `word` is a part of the rule's logical id. */
export function readSchedule(template: ResolvedTemplate, word: string): ScheduleSpec {
  const rules = template.all<{ Targets?: { Arn: string; Input?: string }[] }>('AWS::Events::Rule');
  const target =
    rules.find(({ id }) => id.includes(word))?.Targets?.[0] ?? unsupported(`no schedule ${word}`);
  return { functionArn: target.Arn, input: JSON.parse(target.Input ?? '{}') };
}
