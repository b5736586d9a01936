import type { FunctionHost } from '../host/function-host.ts';
import { json } from '../loopback.ts';
import { functionArn, qualifiedFunctionArn } from '../template/names.ts';
import type { Call, NotServed } from './service.ts';

/** `Invoke`, by which login reaches a team's authenticator, and a backend the admin function. */
export function invokeCall(
  { name, type, event }: { name: string; type: unknown; event: unknown },
  host: FunctionHost,
): Call | NotServed {
  const arn = functionArn(name);
  if (!host.has(arn)) return { notServed: `the function "${name}", which is no Node function of the app` };
  return {
    service: 'lambda',
    operation: 'Invoke',
    needs: [{ action: 'lambda:InvokeFunction', resource: qualifiedFunctionArn(name) }],
    async run() {
      if (type === 'DryRun') return { status: 204, headers: {} };
      const invocation = host.invoke(arn, event);
      if (type === 'Event') return { status: 202, headers: {} };
      const outcome = await invocation;
      if (outcome.ok) return json(200, outcome.value);
      const { errorType, errorMessage } = outcome;
      return json(200, { errorType, errorMessage }, { 'x-amz-function-error': 'Unhandled' });
    },
  };
}
