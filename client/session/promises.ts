/** Stands in for a rejection that someone else reports, or that a later attempt makes good. */
export function ignore(): undefined {}

/** Runs a task when those before it have finished, whether or not they failed. */
export type Queue = <Result>(task: () => Promise<Result>) => Promise<Result>;

export function createQueue(): Queue {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(ignore);
    return result;
  };
}

/** React Native's signals carry no reason, so this stands in for the one that a browser would give. */
const abortError = (): Error => Object.assign(new Error('AbortError'), { name: 'AbortError' });

/** Stops waiting when the signal aborts. The work itself goes on, since other callers may share it. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | null | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason ?? abortError());
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}

/** Gives up after `milliseconds`, even on work that ignores its signal. The work may start the time anew. */
export function withDeadline<T>(
  milliseconds: number,
  work: (signal: AbortSignal, restart: () => void) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  function restart(): void {
    clearTimeout(timer);
    timer = setTimeout(() => controller.abort(), milliseconds);
  }
  restart();
  return abortable(work(controller.signal, restart), controller.signal).finally(() => clearTimeout(timer));
}
