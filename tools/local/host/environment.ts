import { devNull } from 'node:os';
import type { LocalModule } from '../config.ts';
import type { FunctionSpec } from '../template/functions.ts';
import { REGION } from '../template/names.ts';

/** With any of these, the SDK would pass over the stand-ins or the dummy credentials. */
const SDK_OVERRIDE = /^AWS_(ENDPOINT_URL_|IGNORE_CONFIGURED_ENDPOINT_URLS$|PROFILE$|USE_\w+_ENDPOINT$)/;

/** With these, the SDK can reach only `endpoint`, whatever is in `~/.aws`. */
export function awsVariables(endpoint: string, accessKeyId: string): NodeJS.ProcessEnv {
  return {
    AWS_REGION: REGION,
    AWS_DEFAULT_REGION: REGION,
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: 'local',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
  };
}

/** An instance's whole environment. */
export function environmentOf(spec: FunctionSpec, endpoint: string, accessKeyId: string): NodeJS.ProcessEnv {
  const variables = Object.entries(spec.environment).filter(([name]) => !SDK_OVERRIDE.test(name));
  return {
    ...(spec.sandbox && { PATH: process.env.PATH, TZ: 'UTC', LAMBDA_TASK_ROOT: spec.sandbox.folder }),
    ...Object.fromEntries(variables),
    AWS_LAMBDA_FUNCTION_NAME: spec.arn.split(':').at(-1),
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(spec.memoryMb),
    AWS_LAMBDA_INITIALIZATION_TYPE: 'on-demand',
    ...awsVariables(endpoint, accessKeyId),
  };
}

/** A team's own function. It keeps the shell's variables, such as a database URL, but not AWS or a proxy. */
export function moduleSpec(module: LocalModule): FunctionSpec {
  const variables = Object.entries(process.env).filter(
    ([name]) => !/^AWS_|_PROXY$|^NODE_OPTIONS$/i.test(name),
  );
  return {
    ...module,
    exportName: 'handler',
    layers: [],
    environment: Object.fromEntries(variables),
    timeoutSeconds: 10,
    memoryMb: 128,
    grants: [],
  };
}
