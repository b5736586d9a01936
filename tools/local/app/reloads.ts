/** An editor may write several times for one save. This also outlasts the 50 ms in which chokidar drops repeats. */
const SETTLE_MS = 60;

const settle = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, SETTLE_MS));

export type Change = 'add' | 'change' | 'unlink';

/** Turns changes to files into reloads, one at a time. A change during a reload leads to one more. */
export class Reloads {
  /** The first change to each file since the last reload began. */
  readonly #changed = new Map<string, Change>();
  /** The files that every good synth so far has written, as `tsc` does. They must not lead to the next one. */
  #generated?: Set<string>;
  #reload?: (files: string[]) => Promise<boolean>;
  #running?: Promise<void>;

  fileChanged(file: string, change: Change): void {
    const first = this.#changed.get(file) ?? change;
    const hasComeAndGone = first === 'add' && change === 'unlink';
    if (hasComeAndGone) this.#changed.delete(file);
    else this.#changed.set(file, first);
    this.#runIfNeeded();
  }

  /** Call it after the first synth. `reload` never rejects, and says whether its synth was good. */
  start(reload: (files: string[]) => Promise<boolean>): void {
    // One synth can't tell its own files from a save that came during it, so these still count.
    this.#generated = new Set(this.#changed.keys());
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
    await settle();
    const files = [...this.#changed.keys()];
    if (files.length === 0) return;
    this.#changed.clear();
    const wasGood = await this.#reload?.(files);
    await settle();
    if (wasGood) this.#generated = this.#generated?.intersection(this.#changed);
    for (const file of this.#generated ?? []) this.#changed.delete(file);
  }
}
