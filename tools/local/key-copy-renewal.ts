import { KEY_COPY_RENEWAL_MINUTES } from '../../layers/core/contract/key-copy.ts';
import type { Clock } from './clock.ts';
import type { FunctionHost } from './host/function-host.ts';
import type { Faults } from './stand-ins/faults.ts';
import type { ScheduleSpec } from './template/services.ts';

interface Parts {
  readonly host: FunctionHost;
  readonly clock: Clock;
  readonly faults: Faults;
}

/** Plays the schedules that renew the copies of the public keys. It has no timer: the clock jumps, and laptops sleep. */
export class KeyCopyRenewals {
  readonly #parts: Parts;
  #schedules: readonly ScheduleSpec[] = [];
  #dueAt?: number;
  #latest: Promise<unknown> = Promise.resolve();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  deploy(schedules: readonly ScheduleSpec[]): void {
    this.#schedules = schedules;
    this.#dueAt ??= this.#nextTime();
  }

  /** Call it before each request, and it makes up a renewal that has fallen due. */
  renewIfDue(): Promise<unknown> {
    const { host, clock, faults } = this.#parts;
    // It would fail, and use up faults that were meant for requests.
    const isOutage = faults.isPending('secretsmanager') || faults.isPending('s3');
    if (clock.now() >= (this.#dueAt ?? 0) && !isOutage) {
      this.#dueAt = this.#nextTime();
      this.#latest = Promise.all(
        this.#schedules.map(({ functionArn, input }) => host.invoke(functionArn, input)),
      );
    }
    return this.#latest;
  }

  #nextTime(): number {
    return this.#parts.clock.now() + KEY_COPY_RENEWAL_MINUTES * 60_000;
  }
}
