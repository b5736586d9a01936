import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newProject, patternOf, ROOT, run, startDev, tarball } from './project.ts';

const PAGE = readFileSync(join(ROOT, 'docs/start/tutorial.md'), 'utf8');
const SHOWN_HOST = 'localhost:8787';

test("each of the tutorial's commands runs, and prints what the page shows", async () => {
  const project = newProject('tutorial');
  const folder = join(project.path, 'hello');
  let dev;
  // Only the package's source and the port differ from what a reader types.
  const asTyped = (text) =>
    text
      .replace('git+file:///path/to/baton', tarball())
      .replaceAll(SHOWN_HOST, dev?.host)
      .replace('--local', `--port ${dev?.host.split(':')[1]}`);

  async function type(command, shown) {
    if (command === 'npx baton dev --app') {
      dev = await startDev(folder, ['--app']);
      return expect(dev.lines).toEqual(expect.arrayContaining(asTyped(shown).split('\n')));
    }
    const { stdout } = await run(folder, 'sh', ['-c', asTyped(command)]);
    if (shown) expect(stdout, command).toMatch(patternOf(shown));
  }

  const blocks = [...PAGE.matchAll(/^```(\w+)\n(.*?)^```/gms)];
  let lastOutput;
  for (const [index, [, language, text]] of blocks.entries()) {
    if (language === 'ts') project.write(join('hello', /^\/\/ (\S+)/.exec(text)[1]), text);
    if (language === 'sh')
      lastOutput = await run(index === 0 ? project.path : folder, 'sh', ['-ec', asTyped(text)]);
    if (language !== 'console') continue;
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = step.trim().split('\n');
      await type(command, shown.join('\n'));
    }
  }
  expect(lastOutput.stderr).toMatch(/Tests: +1 passed/);

  project.write('hello/lib/greet.ts', project.read('hello/lib/greet.ts').replace('Hello', 'Welcome'));
  await expect.poll(() => dev.lines.at(-1), { timeout: 120_000 }).toMatch(/^reloaded/);
  await run(folder, 'npx', ['--no', '--', 'cdk', 'synth', '--quiet', '--no-notices']);
});
