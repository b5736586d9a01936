import { json } from '../loopback.ts';
import { arn } from '../template/names.ts';
import type { Call, NotServed } from './service.ts';

export interface ParameterSpec {
  readonly Name?: string;
  readonly Value: string;
}

/** `GetParameter`, by which an admin function finds the `signInHook` and the mailer. */
export function getParameterCall(name: string, parameters: readonly ParameterSpec[]): Call | NotServed {
  const parameter = parameters.find(({ Name }) => Name === name);
  if (!parameter) return { notServed: `the parameter "${name}"` };
  return {
    service: 'ssm',
    operation: 'GetParameter',
    needs: [{ action: 'ssm:GetParameter', resource: arn('ssm', `parameter${name}`) }],
    run: () => json(200, { Parameter: { Name: name, Type: 'String', Value: parameter.Value } }),
  };
}
