import { KEY_COPY_RENEWAL_MINUTES } from '../../layers/core/contract/key-copy.ts';
import type { Clock } from './clock.ts';
import type { FunctionHost } from './host/function-host.ts';
import type { Faults } from './stand-ins/faults.ts';
import type { ScheduleSpec } from './template/functions.ts';

interface Parts {
  readonly schedule: ScheduleSpec;
  readonly host: FunctionHost;
  readonly clock: Clock;
  readonly faults: Faults;
}

/**
 * Plays the schedule that renews the copy of the public keys. It has no timer, because the clock jumps and laptops
 * sleep. Call the result before each request, and it makes up a renewal that has fallen due.
 */
export function renewalWhenDue({ schedule, host, clock, faults }: Parts): () => Promise<unknown> {
  const nextTime = (): number => clock.now() + KEY_COPY_RENEWAL_MINUTES * 60_000;
  let dueAt = nextTime();
  let latest: Promise<unknown> = Promise.resolve();
  return () => {
    // It would fail, and use up faults that were meant for requests.
    const isOutage = faults.isPending('secretsmanager') || faults.isPending('s3');
    if (clock.now() >= dueAt && !isOutage) {
      dueAt = nextTime();
      latest = host.invoke(schedule.functionArn, schedule.input);
    }
    return latest;
  };
}
