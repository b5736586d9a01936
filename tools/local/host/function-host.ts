import { isDeepStrictEqual } from 'node:util';
import type { CallCounts } from '../log.ts';
import type { FunctionSpec } from '../template/functions.ts';
import type { Instance, Surroundings } from './instance.ts';
import type { Outcome } from './messages.ts';
import { Pool } from './pool.ts';

/** Runs the template's functions, as Lambda would. */
export class FunctionHost {
  readonly #surroundings: Surroundings;
  #pools: Pool[] = [];
  /** Earlier versions of functions, whose last invocations may still call AWS. */
  #retired: Pool[] = [];

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings;
  }

  /** From now on these are the functions. One that has not changed keeps its warm instances. */
  deploy(specs: readonly FunctionSpec[]): void {
    const earlier = this.#pools;
    this.#pools = specs.map(
      (spec) =>
        earlier.find((pool) => isDeepStrictEqual(pool.spec, spec)) ?? new Pool(spec, this.#surroundings),
    );
    const replaced = earlier.filter((pool) => !this.#pools.includes(pool));
    for (const pool of replaced) pool.retire();
    this.#retired = [...this.#retired, ...replaced].filter(({ instances }) => instances.length > 0);
  }

  has(arn: string): boolean {
    return this.#pools.some(({ spec }) => spec.arn === arn);
  }

  load(arn: string): Promise<Outcome> {
    return this.#poolOf(arn).load();
  }

  /** Adds the table calls that the invocation makes to `tableCalls`. */
  async invoke(arn: string, event: unknown, tableCalls: CallCounts = {}): Promise<Outcome> {
    const pool = this.#poolOf(arn);
    const outcome = await pool.invoke(event, tableCalls);
    if (!outcome.ok)
      this.#surroundings.log.function(pool.spec.name, `ERROR ${outcome.errorType}: ${outcome.errorMessage}`);
    return outcome;
  }

  /** The instance that was given these credentials. */
  callerWith(accessKeyId: string | undefined): Instance | undefined {
    return [...this.#pools, ...this.#retired]
      .flatMap((pool) => pool.instances)
      .find((each) => each.accessKeyId === accessKeyId);
  }

  /** Invocations so far, by the name of the bundle. */
  invocations(): CallCounts {
    const counts: CallCounts = {};
    for (const { spec, invocations } of this.#pools)
      counts[spec.name] = (counts[spec.name] ?? 0) + invocations;
    return counts;
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#pools, ...this.#retired].map((pool) => pool.stop()));
  }

  #poolOf(arn: string): Pool {
    const pool = this.#pools.find(({ spec }) => spec.arn === arn);
    if (!pool) throw new Error(`The template has no function ${arn}.`);
    return pool;
  }
}
