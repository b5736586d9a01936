/** An editor may write several times for one save. This also outlasts the 50 ms in which chokidar drops repeats. */
const SETTLE_MS = 60;
/** A file that gets new content during this many reloads in a row is taken for the synth's own, such as a date stamp. */
const MAX_STREAK = 5;
/** A synth counts as stuck after three times the last good one's time, and never before this. */
const LEAST_PATIENCE_MS = 15_000;

const settle = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, SETTLE_MS));

export type Change = 'add' | 'change' | 'unlink';
/** It never rejects, and says whether it went well. */
type Reload = (files: string[], signal: AbortSignal) => Promise<boolean>;

interface Parts {
  /** Undefined if there is no such file. */
  readonly digestOf: (file: string) => string | undefined;
  readonly report: (line: string) => void;
}

/**
 * Turns changes to files into reloads, one at a time. A change during a reload leads to one more, unless the
 * file holds what it held before: a synth may itself write files, as `tsc` does.
 */
export class Reloads {
  readonly #parts: Parts;
  readonly #digests = new Map<string, string | undefined>();
  /** The files that have changed since the last reload began, and whether each is new since then. */
  readonly #changed = new Map<string, { isNew: boolean; duringReload: boolean }>();
  /** For each file, during how many reloads in a row it has changed. */
  #streaks = new Map<string, number>();
  #reload?: Reload;
  #running?: Promise<void>;
  #isReloading = false;
  #abortIfStuck?: () => void;
  #lastGoodMs = 0;
  readonly #createdAt = Date.now();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async fileChanged(file: string, change: Change): Promise<void> {
    const wasIdle = this.#reload !== undefined && this.#running === undefined;
    const duringReload = this.#isReloading;
    const { isNew } = this.#changed.get(file) ?? { isNew: change === 'add' };
    await settle();
    const digest = this.#parts.digestOf(file);
    const isSame = this.#digests.has(file) && this.#digests.get(file) === digest;
    this.#digests.set(file, digest);
    const hasComeAndGone = isNew && digest === undefined;
    if (hasComeAndGone) this.#changed.delete(file);
    else if (wasIdle || !isSame) this.#changed.set(file, { isNew, duringReload });
    this.#abortIfStuck?.();
    this.#runIfNeeded();
  }

  /** Call it after the first synth. */
  start(reload: Reload): void {
    this.#lastGoodMs = Date.now() - this.#createdAt;
    this.#reload = reload;
    this.#runIfNeeded();
  }

  async stop(): Promise<void> {
    this.#reload = undefined;
    await this.#running;
  }

  #runIfNeeded(): void {
    if (this.#running || !this.#reload || this.#changed.size === 0) return;
    this.#running = this.#run().finally(() => {
      this.#running = undefined;
      this.#runIfNeeded();
    });
  }

  async #run(): Promise<void> {
    // For the other files of a "save all".
    await settle();
    const files = [...this.#changed.keys()];
    if (files.length === 0) return;
    this.#changed.clear();

    const controller = new AbortController();
    const patience = setTimeout(
      () => {
        this.#abortIfStuck = () => this.#changed.size > 0 && controller.abort();
        this.#abortIfStuck();
      },
      Math.max(LEAST_PATIENCE_MS, 3 * this.#lastGoodMs),
    );
    const startedAt = Date.now();
    this.#isReloading = true;
    if (await this.#reload?.(files, controller.signal)) this.#lastGoodMs = Date.now() - startedAt;
    this.#isReloading = false;
    clearTimeout(patience);
    this.#abortIfStuck = undefined;

    // For the synth's last writes to be reported and read.
    await settle().then(settle);
    this.#breakLoops();
  }

  #breakLoops(): void {
    const suspects = [...this.#changed].filter(([, { duringReload }]) => duringReload);
    this.#streaks = new Map(suspects.map(([file]) => [file, (this.#streaks.get(file) ?? 0) + 1]));
    for (const [file, streak] of this.#streaks) {
      if (streak < MAX_STREAK) continue;
      this.#changed.delete(file);
      this.#parts.report(
        `${file} changes during every synth, so it was not reloaded again. If you were editing it, save it once more. If the app writes it, list it in watch.exclude of cdk.json.`,
      );
    }
  }
}
