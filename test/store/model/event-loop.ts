import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as microtasksDone } from 'node:timers/promises';
import { assert } from 'vitest';
import { replaceGlobals } from './globals.ts';

/** Far more than any one step leads to, unless a client is in a loop. */
const MAX_TASKS = 200;

const scripts = new AsyncLocalStorage();

/** Puts the clients' timers on the frozen clock, and leaves the SDK's and the table's alone. Gives the undo. */
export function interceptTimers() {
  const { setTimeout, clearTimeout } = globalThis;
  return replaceGlobals({
    setTimeout: (...input) => scripts.getStore()?.setTimeout(...input) ?? setTimeout(...input),
    clearTimeout: (timer) => (scripts.getStore() ?? { clearTimeout }).clearTimeout(timer),
  });
}

/**
 * The event loop of every device. A client waits only for promises and for what is queued here, and tasks run
 * one at a time, so the order of events does not depend on how busy the machine is.
 */
export class EventLoop {
  #tasks = [];
  #timers = new Set();

  queue(task) {
    this.#tasks.push(task);
  }

  /** Runs a tab's code. The timers that it sets, now or later, belong to that tab. */
  runScript(tab, script) {
    const setTimeout = (callback, milliseconds) => {
      const timer = { tab, callback, at: Date.now() + milliseconds };
      this.#timers.add(timer);
      return timer;
    };
    return scripts.run({ setTimeout, clearTimeout: (timer) => this.#timers.delete(timer) }, script);
  }

  async runUntilIdle() {
    for (let count = 0; count < MAX_TASKS; count++) {
      await microtasksDone();
      const task = this.#tasks.shift();
      if (!task) return;
      await task();
    }
    assert.fail('The clients never come to rest.');
  }

  #nextTimer() {
    return [...this.#timers].filter(({ tab }) => tab.isOpen).sort((a, b) => a.at - b.at)[0];
  }

  get nextTimerAt() {
    return this.#nextTimer()?.at ?? Number.POSITIVE_INFINITY;
  }

  fireNextTimer() {
    const timer = this.#nextTimer();
    this.#timers.delete(timer);
    this.runScript(timer.tab, timer.callback);
  }
}
