import { printable } from './escape.ts';
import { tell } from './output.ts';

const REDRAW_MS = 200;
/** A log gets a whole line each time. */
const LOG_MS = 5_000;
const ERASE_LINE = '\r\u001b[K';

/** Says on standard error how far a long job has come. */
export class Progress {
  readonly #timer: NodeJS.Timeout;
  #isShown = false;

  constructor(describe: () => string) {
    const { isTTY } = process.stderr;
    const show = () => (isTTY ? this.#redraw(describe()) : tell(describe()));
    this.#timer = setInterval(show, isTTY ? REDRAW_MS : LOG_MS).unref();
  }

  /** Makes way for other output. */
  erase(): void {
    if (this.#isShown) process.stderr.write(ERASE_LINE);
    this.#isShown = false;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.erase();
  }

  #redraw(text: string): void {
    process.stderr.write(ERASE_LINE + printable(text));
    this.#isShown = true;
  }
}
