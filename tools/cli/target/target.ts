import { actionsOver, type Invoke } from '../../../client/admin/actions.ts';
import { localInvokerOf } from '../../../client/admin/local.ts';
import type { AdminActions } from '../../../layers/core/contract/admin.ts';
import { Failure } from '../failure.ts';
import { withActor } from './actor.ts';
import { findDeployment } from './outputs.ts';

export const DEFAULT_PORT = 8787;
export const START_THE_RUNNER = 'Start it with "npx baton dev", or give its port with --port.';

const FUNCTION_ARN = /^arn:aws[a-z-]*:lambda:([a-z0-9-]+):(\d{12}):function:([\w-]+)(:[\w$-]+)?$/;

/** The options that say which service a command acts on. */
export interface TargetOptions {
  readonly local?: boolean;
  readonly port?: number;
  readonly outputs?: string;
  readonly stack?: string;
  readonly function?: string;
  readonly profile?: string;
  readonly actor?: string;
}

/** The service that a command acts on. */
export interface Target {
  /** For people: which service this is, and whether it is local or deployed. */
  readonly name: string;
  readonly admin: AdminActions;
  readonly apiUrl: string | undefined;
}

/** The options alone decide between local and deployed. Neither is ever a fallback for the other. */
export async function chooseTarget(options: TargetOptions): Promise<Target> {
  if (options.local) return localTarget(localOriginOf(options), options);
  const { stack, functionArn, apiUrl } =
    options.function === undefined
      ? findDeployment(options.outputs, options.stack)
      : { functionArn: options.function.trim() };
  const name = nameOfDeployed(functionArn, 'admin', stack);
  return { name, admin: actionsOver(await invokerOfDeployed(functionArn, options)), apiUrl };
}

export function localTarget(origin: string, { actor }: TargetOptions): Target {
  return {
    name: nameOfLocal(origin),
    admin: actionsOver(withActor(localInvokerOf(origin, START_THE_RUNNER), actor)),
    apiUrl: origin,
  };
}

export const localOriginOf = ({ port = DEFAULT_PORT }: TargetOptions): string => `http://localhost:${port}`;

export const nameOfLocal = (origin: string): string => `the local runner (${origin})`;

/** It insists on a whole ARN, since a bare name would mean another function under other credentials. */
export function nameOfDeployed(arn: string, role: 'admin' | 'export', stack: string | undefined): string {
  const [, region, account, functionName] = FUNCTION_ARN.exec(arn) ?? [];
  if (!functionName) {
    const form = 'arn:aws:lambda:REGION:ACCOUNT:function:NAME';
    throw new Failure('usage', `"${arn}" is not the ${role} function's ARN, which looks like ${form}.`);
  }
  const what = stack === undefined ? `function ${functionName}` : `stack ${stack}`;
  return `the DEPLOYED ${what} (account ${account}, ${region})`;
}

export async function invokerOfDeployed(arn: string, { profile, actor }: TargetOptions): Promise<Invoke> {
  if (profile !== undefined) process.env.AWS_PROFILE = profile;
  // On Node 20 the SDK would print a page about its own future releases with every command.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  // The SDK is most of this command's start-up time, and the local runner needs none of it.
  const { invokerOf } = await import('../../../client/admin/invoke.ts');
  return withActor(invokerOf(arn), actor);
}
