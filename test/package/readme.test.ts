import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { newProject, patternOf, ROOT } from './project.ts';

test("each command of the README's walk prints what the README shows", async ({ onTestFinished }) => {
  const baton = await startBaton();
  onTestFinished(baton.stop);
  const shell = newProject('walk');
  const steps = [...readFileSync(join(ROOT, 'README.md'), 'utf8').matchAll(/^\$ (.*)\n(\{.*)?/gm)];
  expect(steps.at(-2)[2]).toContain('token_reuse');
  for (const [, command, shown = ''] of steps) {
    const { stdout } = await shell.run('sh', ['-c', command.replace('localhost:8787', baton.url)]);
    expect(stdout, command).toMatch(patternOf(shown));
  }
});
