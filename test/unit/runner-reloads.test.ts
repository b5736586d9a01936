import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Reloads } from '../../tools/local/app/reloads.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const SYNTH_MS = 1000;
const wait = (milliseconds = 60 * SYNTH_MS) => vi.advanceTimersByTimeAsync(milliseconds);

/** A project whose synth reads `app.ts`, does `duringSynth`, and takes a second. It never ends for the text `hang`. */
function watching(duringSynth = (_write) => {}) {
  const files = new Map();
  const reports = [];
  const reloads = new Reloads({ digestOf: (file) => files.get(file), report: (line) => reports.push(line) });
  const project = {
    causes: [],
    reports,
    served: undefined,
    /** With no content, it deletes the file. */
    write(file, content) {
      const change = files.has(file) || file === 'app.ts' ? 'change' : 'add';
      files.set(file, content);
      reloads.fileChanged(file, content === undefined ? 'unlink' : change);
    },
    start() {
      reloads.start(async (changed, signal) => {
        project.causes.push(changed.join());
        const source = files.get('app.ts');
        duringSynth(project.write);
        await new Promise((resolve) => {
          signal.addEventListener('abort', resolve);
          if (source !== 'hang') setTimeout(resolve, SYNTH_MS);
        });
        if (!signal.aborted) project.served = source;
        return !signal.aborted;
      });
      return project;
    },
  };
  return project;
}

test('files that are saved together cause one reload', async () => {
  const project = watching().start();
  project.write('app.ts', 'one');
  await wait(10);
  project.write('other.ts', 'one');
  await wait();
  expect(project.causes).toEqual(['app.ts,other.ts']);
});

test('saving the same text again reloads, so that a user can retry', async () => {
  const project = watching().start();
  for (const _ of [1, 2]) {
    project.write('app.ts', 'one');
    await wait();
  }
  expect(project.causes).toEqual(['app.ts', 'app.ts']);
});

test.each([1, 2, 3, 4, 5, 6, 7, 12])(
  'of %i saves, each during a synth, the last is served or the user is told',
  async (saves) => {
    const project = watching();
    project.write('app.ts', 'during the start');
    await wait(500);
    project.start();
    for (let save = 1; save <= saves; save += 1) {
      await wait(save === 1 ? 500 : 1180);
      project.write('app.ts', save);
    }
    await wait();
    if (saves === 5) expect(project.reports).toEqual([expect.stringContaining('save it once more')]);
    else expect(project.served).toBe(saves);
  },
);

test('a script that saves the moment each reload ends has every save served', async () => {
  const project = watching().start();
  for (let save = 1; save <= 12; save += 1) {
    project.write('app.ts', save);
    for (let ticks = 0; ticks < 1000 && project.served !== save; ticks += 1) await wait(5);
    expect(project.served).toBe(save);
  }
});

test('a file that the synth begins to write causes one more reload, and no more', async () => {
  const project = watching((write) => write('built.js', 'the same')).start();
  for (const text of ['one', 'two']) {
    project.write('app.ts', text);
    await wait();
  }
  expect(project.causes).toEqual(['app.ts', 'built.js', 'app.ts']);
  expect(project.reports).toEqual([]);
});

test('a file that each synth stamps anew is named, and stops causing reloads', async () => {
  const project = watching((write) => write('stamp.json', Date.now())).start();
  project.write('app.ts', 'one');
  await wait();
  const before = project.causes.length;
  project.write('app.ts', 'two');
  await wait();
  expect([before, project.causes.length, project.served]).toEqual([5, 6, 'two']);
  expect(project.reports[0]).toMatch(/^stamp.json changes during every synth/);
});

test('a file that comes and goes during each synth does not count', async () => {
  const project = watching((write) => {
    const draft = `draft-${Date.now()}.mjs`;
    write(draft, 'text');
    setTimeout(() => write(draft, undefined), 500);
  }).start();
  project.write('app.ts', 'one');
  await wait();
  expect(project.causes).toEqual(['app.ts']);
});

test.each([2_000, 60_000])('a synth that hangs gives way to a save %i ms later', async (milliseconds) => {
  const project = watching().start();
  project.write('app.ts', 'hang');
  await wait(milliseconds);
  project.write('app.ts', 'mended');
  await wait();
  expect(project.served).toBe('mended');
});
