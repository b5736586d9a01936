import type { EventQueue } from '../host/event-queue.ts';
import type { FunctionHost } from '../host/function-host.ts';
import { json } from '../loopback.ts';
import { functionArn, qualifiedFunctionArn } from '../template/names.ts';
import type { Call, NotServed } from './service.ts';

/** `Invoke`, by which Baton reaches its mailer and a team's functions, and a backend the admin function. */
export function invokeCall(
  { name, type, event }: { name: string; type: unknown; event: unknown },
  host: FunctionHost,
  events: EventQueue,
): Call | NotServed {
  const arn = functionArn(name);
  if (!host.has(arn)) return { notServed: `the function "${name}", which is no Node function of the app` };
  return {
    service: 'lambda',
    operation: 'Invoke',
    needs: [{ action: 'lambda:InvokeFunction', resource: qualifiedFunctionArn(name) }],
    async run() {
      if (type === 'DryRun') return { status: 204, headers: {} };
      if (type === 'Event') {
        events.add(arn, event);
        return { status: 202, headers: {} };
      }
      const outcome = await host.invoke(arn, event);
      if (outcome.ok) return json(200, outcome.value);
      const { errorType, errorMessage } = outcome;
      return json(200, { errorType, errorMessage }, { 'x-amz-function-error': 'Unhandled' });
    },
  };
}
