import { readFileSync } from 'node:fs';
import { isObject } from '../../input/parse-json.ts';
import type { Assembly, Resource } from '../template/assembly.ts';
import { callIn, unknownValue } from '../template/intrinsics.ts';
import { ACCOUNT, REGION } from '../template/names.ts';
import type { StackArtifact, StackTemplate } from './cloud-assembly.ts';

const NESTED_STACK = 'AWS::CloudFormation::Stack';

/** One stack, whose values can be rewritten to mean the same in a template that holds all stacks. */
class Scope {
  readonly stack: StackArtifact;
  readonly #app: { readonly scopes: readonly Scope[]; readonly assets: Assembly['assets'] };
  /** What the parent of a nested stack gives for a parameter. */
  readonly #given: (parameter: string) => unknown;

  constructor(
    stack: StackArtifact,
    app: { scopes: readonly Scope[]; assets: Assembly['assets'] },
    given = (_: string): unknown => undefined,
  ) {
    this.stack = stack;
    this.#app = app;
    this.#given = given;
  }

  resources(): [string, Resource][] {
    return Object.entries(this.stack.template.Resources ?? {}).flatMap(
      ([id, resource]): [string, Resource][] => {
        if (resource.Type === NESTED_STACK) return this.#nested(id)?.resources() ?? [];
        const { Type, Properties, Metadata, Condition } = resource;
        const merged = {
          Type,
          Metadata,
          Properties: this.#rewrite(Properties) as Resource['Properties'],
          Condition: Condition === undefined ? undefined : this.#condition(Condition),
        };
        return [[this.#idOf(id), merged]];
      },
    );
  }

  /** A table's items and a secret's value are kept under this id. */
  #idOf(logicalId: string): string {
    return `${this.stack.id}-${logicalId}`;
  }

  #nested(id: string): Scope | undefined {
    const { TemplateURL, Parameters } = this.stack.template.Resources?.[id]?.Properties ?? {};
    const file = Object.entries(this.#app.assets).find(([key]) =>
      JSON.stringify(TemplateURL).includes(key),
    )?.[1];
    if (!file) return undefined;
    const template: StackTemplate = JSON.parse(readFileSync(file, 'utf8'));
    const stack = { ...this.stack, id: this.#idOf(id), name: this.#idOf(id), template };
    return new Scope(stack, this.#app, (name) =>
      isObject(Parameters) ? this.#rewrite(Parameters[name]) : undefined,
    );
  }

  #output(name: unknown): unknown {
    return this.#rewrite(this.stack.template.Outputs?.[String(name)]?.Value);
  }

  #export(name: unknown): unknown {
    const outputs = Object.values(this.stack.template.Outputs ?? {});
    return this.#rewrite(outputs.find(({ Export }) => Export?.Name === name)?.Value);
  }

  /** What this stack puts in SSM under a name, by itself or by `crossRegionReferences`. */
  #storedInSsm(name: string): unknown {
    const values = Object.values(this.stack.template.Resources ?? {}).map(({ Type, Properties = {} }) => {
      if (Type === 'AWS::SSM::Parameter') return Properties.Name === name ? Properties.Value : undefined;
      return (Properties.WriterProps as { exports?: Record<string, unknown> } | undefined)?.exports?.[name];
    });
    return this.#rewrite(values.find((value) => value !== undefined));
  }

  /** Stacks of one name may be in several accounts or regions, and the nearest is meant. */
  #findInApp(valueIn: (scope: Scope) => unknown, region: unknown = this.stack.region): unknown {
    const nearness = ({ stack }: Scope): number =>
      2 * Number(stack.region === region) + Number(stack.account === this.stack.account);
    for (const scope of this.#app.scopes.toSorted((one, other) => nearness(other) - nearness(one))) {
      const value = valueIn(scope);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  #condition(name: unknown): unknown {
    const { Conditions = {} } = this.stack.template;
    const inlined = JSON.stringify(Conditions[String(name)] ?? false, (_key, part) =>
      isObject(part) && typeof part.Condition === 'string'
        ? { 'Fn::And': [Conditions[part.Condition]] }
        : part,
    );
    return this.#rewrite(JSON.parse(inlined));
  }

  #ref(name: string): unknown {
    if (name === 'AWS::StackName') return this.stack.name;
    const parameter = this.stack.template.Parameters?.[name];
    if (!parameter) return { Ref: name.startsWith('AWS::') ? name : this.#idOf(name) };
    // The default of a parameter from SSM is only the name under which its value is kept.
    const fallback = parameter.Type.startsWith('AWS::SSM::')
      ? this.#findInApp((scope) => scope.#storedInSsm(String(parameter.Default)))
      : parameter.Default;
    const value = this.#given(name) ?? fallback ?? unknownValue(name);
    return parameter.Type.includes('List') ? { 'Fn::Split': [',', value] } : value;
  }

  #attribute(path: string): unknown {
    const [, id = '', name = ''] = /^([^.]*)\.(.*)$/.exec(path) ?? [];
    const type = this.stack.template.Resources?.[id]?.Type;
    if (type === 'Custom::CrossRegionExportReader') {
      return this.#findInApp((scope) => scope.#storedInSsm(name)) ?? unknownValue(name);
    }
    if (type !== NESTED_STACK) return { 'Fn::GetAtt': [this.#idOf(id), name] };
    const nested = this.#nested(id);
    return nested ? nested.#output(name.replace('Outputs.', '')) : unknownValue(path);
  }

  #substitute(text: string, variables: Record<string, unknown> = {}): unknown {
    const parts = text.split(/\$\{([^!}][^}]*)\}/).map((part, index) => {
      if (index % 2 === 0) return this.#rewrite(part.replaceAll('${!', '${'));
      if (part in variables) return this.#rewrite(variables[part]);
      return part.includes('.') ? this.#attribute(part) : this.#ref(part);
    });
    return { 'Fn::Join': ['', parts] };
  }

  #call(name: string, argument: unknown): unknown {
    const [first, ...rest] = [argument].flat();
    switch (name) {
      case 'Ref':
        return this.#ref(String(first));
      case 'Fn::GetAtt':
        return this.#attribute([first, ...rest].join('.'));
      case 'Fn::Sub':
        return this.#substitute(String(first), rest.find(isObject));
      case 'Fn::If':
        return { [name]: [this.#condition(first), ...rest.map((each) => this.#rewrite(each))] };
      case 'Fn::FindInMap':
        return {
          [name]: [this.stack.template.Mappings?.[String(first)], ...rest.map((each) => this.#rewrite(each))],
        };
      case 'Fn::ImportValue':
        return (
          this.#findInApp((scope) => scope.#export(first)) ??
          unknownValue(typeof first === 'string' ? first : 'import')
        );
      case 'Fn::GetStackOutput': {
        const { StackName, OutputName, Region } = first as Record<string, unknown>;
        const outputOf = (scope: Scope): unknown =>
          scope.stack.name === StackName ? scope.#output(OutputName) : undefined;
        return this.#findInApp(outputOf, Region) ?? unknownValue(`${StackName}-${OutputName}`);
      }
      default:
        return { [name]: this.#rewrite(argument) };
    }
  }

  /** Everything runs in one account and region, so the ARNs of a stack that names its own must follow. */
  #inLocalAccount(text: string): string {
    return this.#app.scopes.reduce(
      (result, { stack }) =>
        result
          .replaceAll(`:${stack.region}:`, `:${REGION}:`)
          .replaceAll(`:${stack.account}:`, `:${ACCOUNT}:`)
          // The owner of the bucket with the public keys, in the settings of Baton's functions.
          .replaceAll(`"owner":"${stack.account}"`, `"owner":"${ACCOUNT}"`),
      text,
    );
  }

  #rewrite(value: unknown): unknown {
    if (typeof value === 'string') return this.#inLocalAccount(value);
    if (Array.isArray(value)) return value.map((item) => this.#rewrite(item));
    if (!isObject(value)) return value;
    const call = callIn(value);
    if (call) return this.#call(...call);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.#rewrite(item)]));
  }
}

/** Makes one template of all stacks, in which a reference to another stack is a plain reference. */
export function mergeStacks(
  stacks: readonly StackArtifact[],
  assets: Assembly['assets'],
): Assembly['template'] {
  const scopes: Scope[] = [];
  for (const stack of stacks) scopes.push(new Scope(stack, { scopes, assets }));
  return { Resources: Object.fromEntries(scopes.flatMap((scope) => scope.resources())) };
}
