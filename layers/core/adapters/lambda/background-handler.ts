import { describeError } from '../../contract/errors.ts';
import { publishAudit } from '../../platform/audit/audit.ts';

/**
 * A handler for a schedule or a deploy. It returns nothing, since a key list holds private keys. Throwing makes
 * Lambda try again, and raises an alarm.
 */
export function backgroundHandler<Event>(
  work: (event: Event) => Promise<unknown>,
): (event: Event) => Promise<void> {
  return async (event) => {
    try {
      await work(event);
    } catch (error) {
      throw new Error(describeError(error));
    } finally {
      await publishAudit();
    }
  };
}
