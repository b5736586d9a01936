import type { CallCounts } from '../log.ts';
import type { FunctionSpec } from '../template/functions.ts';
import { Instance, type Surroundings } from './instance.ts';
import { failure, type Outcome } from './messages.ts';

/** Enough for real races, and few enough for a laptop. */
const MAX_INSTANCES = 4;

/** The instances of one function. It starts another when all are busy, and past the limit callers queue. */
export class Pool {
  readonly spec: FunctionSpec;
  invocations = 0;
  readonly #surroundings: Surroundings;
  readonly #busy = new Set<Instance>();
  readonly #queue: (() => void)[] = [];
  #idle: Instance[] = [];
  #turns = MAX_INSTANCES;
  #isRetired = false;
  #isStopped = false;

  constructor(spec: FunctionSpec, surroundings: Surroundings) {
    this.spec = spec;
    this.#surroundings = surroundings;
  }

  get instances(): Instance[] {
    return [...this.#busy, ...this.#idle];
  }

  /** Starts an instance without invoking it. */
  load(): Promise<Outcome> {
    return this.#use((instance) => instance.loaded);
  }

  invoke(event: unknown, tableCalls: CallCounts): Promise<Outcome> {
    this.invocations += 1;
    return this.#use((instance) => instance.invoke(event, tableCalls));
  }

  /** Lets the invocations that have begun finish, and keeps no instance after that. */
  retire(): void {
    this.#isRetired = true;
    for (const instance of this.#idle.splice(0)) void instance.stop();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all(this.instances.map((instance) => instance.stop()));
  }

  async #use(work: (instance: Instance) => Promise<Outcome>): Promise<Outcome> {
    if (this.#turns > 0) this.#turns -= 1;
    else await new Promise<void>((resolve) => this.#queue.push(resolve));
    try {
      if (this.#isStopped) return failure('the runner is stopping');
      this.#idle = this.#idle.filter(({ isAlive }) => isAlive);
      // The last one used, so that one request after another meets the same warm caches.
      const instance = this.#idle.pop() ?? new Instance(this.spec, this.#surroundings);
      this.#busy.add(instance);
      const outcome = await work(instance);
      this.#busy.delete(instance);
      this.#idle.push(instance);
      if (this.#isRetired) this.retire();
      return outcome;
    } finally {
      const next = this.#queue.shift();
      if (next) next();
      else this.#turns += 1;
    }
  }
}
