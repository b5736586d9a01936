import { type App, Stack } from 'aws-cdk-lib';
import { propsFromJson } from './context-settings.ts';
import { SessionService } from './service/session-service.ts';

/**
 * The stack that `cdk deploy` deploys and the local runner serves.
 *
 * @param settings the props of `SessionService` in their JSON spelling, as an object or as JSON text
 * @throws TypeError of one line, which names the wrong setting and the fix
 */
export function createBatonStack(app: App, settings: unknown): Stack {
  const stack = new Stack(app, 'Baton', { description: 'Baton session service' });
  // CDK leaves the id "Default" out of logical ids, so the outputs get their plain names.
  new SessionService(stack, 'Default', propsFromJson(stack, settings));
  return stack;
}
