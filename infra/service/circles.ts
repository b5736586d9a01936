// The admin functions call the `signInHook`, and the mailer that calls `email.sender`. If one of these two holds
// admin rights, CloudFormation would refuse the circle. Then, and only then, they find its ARN in a parameter.
import { Aws, Stack } from 'aws-cdk-lib';
import { Policy, type PolicyStatement } from 'aws-cdk-lib/aws-iam';
import {
  CfnFunction,
  type IFunction,
  type Function as LambdaFunction,
  QualifiedFunctionBase,
} from 'aws-cdk-lib/aws-lambda';
import { CfnParameter } from 'aws-cdk-lib/aws-ssm';
import { type Construct, Dependable } from 'constructs';
import { lateReference, parameterOf } from '../../layers/core/contract/late-functions.ts';
import type { AdminSettings, ServiceSettings } from '../../layers/core/contract/settings.ts';
import { writeLogOf } from '../bundled-function.ts';
import { setSettings } from '../environment.ts';
import type { Need } from './admin-needs.ts';
import type { ServiceConfig } from './config.ts';
import { allow } from './grants.ts';

export interface AdminFunction {
  readonly handler: LambdaFunction;
  readonly settings: AdminSettings;
  readonly grants: ReadonlyMap<Need, PolicyStatement[]>;
}

/** Whether a function's role or environment names an admin function. */
function refersBack(given: IFunction | undefined, admins: readonly AdminFunction[]): boolean {
  const own = given instanceof QualifiedFunctionBase ? given.lambda : given;
  const resource = own?.node.defaultChild;
  if (!(resource instanceof CfnFunction)) return false;
  const policies = own?.role?.node.findAll().filter((each) => each instanceof Policy) ?? [];
  const stack = Stack.of(resource);
  const named = JSON.stringify(
    stack.resolve([resource.environment, ...policies.map(({ document }) => document.toJSON())]),
  );
  return admins.some(({ handler }) => named.includes(`"${stack.resolve(handler.functionName).Ref}"`));
}

/** Stores an ARN, and gives what stands for it in the settings, and the grant to read it. */
function createParameter(
  scope: Construct,
  id: string,
  arn: string,
  tableName: string,
): { reference: string; read: PolicyStatement[] } {
  const reference = lateReference(id);
  const name = parameterOf(reference, tableName);
  // The id is frozen: under another, a deploy would find the parameter's name taken.
  new CfnParameter(scope, `${id}Parameter`, {
    type: 'String',
    name,
    value: arn,
    description: "Where Baton's admin functions find this function",
  });
  const parameterArn = Stack.of(scope).formatArn({ service: 'ssm', resource: `parameter${name}` });
  return { reference, read: allow('ssm', ['GetParameter'], parameterArn) };
}

/**
 * The function waits for a copy of these in place of its role's own policy. That one stays whole, because a grant
 * which moved from one policy to another would be missing during the deploy.
 */
function waitOnlyFor(grants: PolicyStatement[], { role, logGroup, node }: LambdaFunction): void {
  // Under `Role.customizeRoles` the stack holds no role, and may hold no policy.
  if (!role?.node.defaultChild || !node.scope) return;
  const first = new Policy(node.scope, 'FirstGrants', {
    roles: [role],
    statements: [writeLogOf(logGroup), ...grants],
  });
  Dependable.implement(role, { dependencyRoots: [first] });
}

/** Call it at synth, when the app has made its grants. */
export function breakCircles(
  scope: Construct,
  config: ServiceConfig,
  { signInHookArn, email, tableName }: ServiceSettings,
  admins: readonly AdminFunction[],
): void {
  const parameterFor = (own: IFunction | undefined, id: string, arn = '') =>
    refersBack(own, admins) ? createParameter(scope, id, arn, tableName) : undefined;
  const hook = parameterFor(config.signInHook, 'SignInHook', signInHookArn);
  const mailer = parameterFor(config.email?.sender, 'Mailer', email?.mailerArn);
  if (!hook && !mailer) return;

  const reads: Partial<Record<Need, PolicyStatement[]>> = { askHook: hook?.read, queueMail: mailer?.read };
  for (const { handler, settings, grants } of admins) {
    const late: AdminSettings = {
      ...settings,
      ...(hook && { signInHookArn: hook.reference }),
      ...(mailer && email && { email: { ...email, mailerArn: mailer.reference } }),
      ssmUrl: `https://ssm.${Aws.REGION}.${Aws.URL_SUFFIX}`,
    };
    setSettings(handler, late);
    const added = [...grants.keys()].flatMap((need) => reads[need] ?? []);
    for (const statement of added) handler.addToRolePolicy(statement);
    if (added.length > 0)
      waitOnlyFor(
        [...grants].flatMap(([need, own]) => reads[need] ?? own),
        handler,
      );
  }
}
