import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Reloads } from '../../tools/local/app/reloads.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const SYNTH_MS = 1000;

/** Each reload takes a second, during which `synth` may change files. */
function watching(synth = (_reloads) => {}) {
  const reloads = new Reloads();
  const causes = [];
  synth(reloads);
  reloads.start(async (files) => {
    causes.push(files.join());
    synth(reloads);
    await new Promise((resolve) => setTimeout(resolve, SYNTH_MS));
    return true;
  });
  async function save(file, thenWaitMs = 10 * SYNTH_MS) {
    reloads.fileChanged(file, 'change');
    await vi.advanceTimersByTimeAsync(thenWaitMs);
  }
  return { causes, save };
}

test('files that are saved together cause one reload', async () => {
  const { causes, save } = watching();
  await save('a.ts', 10);
  await save('b.ts');
  expect(causes).toEqual(['a.ts,b.ts']);
});

test('the last of a long run of saves is reloaded', async () => {
  const { causes, save } = watching();
  for (let saves = 0; saves < 30; saves += 1) await save('a.ts', 400);
  const before = causes.length;
  await save('a.ts');
  expect(causes.length).toBe(before + 1);
});

test('a file that each synth writes counts only when something else changes it', async () => {
  const { causes, save } = watching((reloads) => reloads.fileChanged('built.js', 'change'));
  await vi.advanceTimersByTimeAsync(10 * SYNTH_MS);
  await save('a.ts');
  await save('built.js');
  expect(causes).toEqual(['built.js', 'a.ts', 'built.js']);
});

test('a file that comes and goes during each synth does not count', async () => {
  let drafts = 0;
  const { causes, save } = watching((reloads) => {
    drafts += 1;
    for (const change of ['add', 'unlink']) reloads.fileChanged(`draft-${drafts}.mjs`, change);
  });
  await save('a.ts');
  expect(causes).toEqual(['a.ts']);
});
