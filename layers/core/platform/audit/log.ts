import { Logger } from '@aws-lambda-powertools/logger';
import { describeError } from '../../contract/errors.ts';
import { settings } from '../settings.ts';

export const log = new Logger({ serviceName: settings().serviceName });

/** For a step whose failure must not change the answer. */
export async function bestEffort(step: string, work: Promise<unknown>): Promise<void> {
  try {
    await work;
  } catch (error) {
    log.warn(`Could not ${step}`, { error: describeError(error) });
  }
}
