export const FAULT_SERVICES = [
  'dynamodb',
  'secretsmanager',
  's3',
  'events',
  'ses',
  'sqs',
  'pwned-passwords',
] as const;
export const FAULT_MODES = ['error', 'throttle', 'hang', 'apply-then-error'] as const;

export interface Fault {
  readonly service: (typeof FAULT_SERVICES)[number];
  readonly mode: (typeof FAULT_MODES)[number];
  readonly count: number;
  /** How many calls pass before the first one fails. */
  readonly skip: number;
}

/** The faults that coming calls will meet: at most one for each service. */
export class Faults {
  readonly #pending = new Map<string, Fault>();

  set(fault: Fault): void {
    this.#pending.set(fault.service, fault);
  }

  clear(): void {
    this.#pending.clear();
  }

  isPending(service: Fault['service']): boolean {
    return Boolean(this.#pending.get(service)?.count);
  }

  /** The fault for a call that has just come in, if there is one left. */
  take(service: string): Fault['mode'] | undefined {
    const fault = this.#pending.get(service);
    if (!fault || fault.count === 0) return undefined;
    if (fault.skip > 0) {
      this.set({ ...fault, skip: fault.skip - 1 });
      return undefined;
    }
    this.set({ ...fault, count: fault.count - 1 });
    return fault.mode;
  }
}
